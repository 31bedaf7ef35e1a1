using Ldof.Actors.Batches;
using Ldof.Actors.Watching;
using Ldof.Core.Streaming.Windowing;
using Ldof.Formats.Alerts;

namespace Ldof.Actors.Stages;

/// <summary>
/// Owns the windows of one shard of the keys, and leaves the scorers a read-only view for each event.
/// </summary>
internal sealed class NeighbourIndexActor(int shard, DetectorSetup setup) : StageActor<IndexEvents>
{
    protected override object Answer(IndexEvents request)
    {
        var batch = request.Batch;
        var keepsOrigins = setup.Options.Slide is not null;
        var unscored = 0;
        foreach (var i in batch.Order.Records)
        {
            if (batch.Tracks[i] is { } track && batch.ShardOf(track) == shard)
            {
                ref var placed = ref batch.Placements[i];
                var origin = keepsOrigins ? OriginOf(batch, i) : null;
                track.Window.Add(batch.ValuesOf(i), batch.Events[i].Time ?? 0, origin, batch.Arenas[shard], out placed);
                unscored += placed.IsWarm ? 0 : 1;
            }
        }

        setup.CountersFor(batch).Add(Counted.Unscored, unscored);
        batch.Checkpoint?.AddWindows(track => batch.ShardOf(track) == shard);
        return batch;
    }

    /// <summary>Copies the record, which may be a slice that would keep a far larger buffer alive.</summary>
    private EventOrigin OriginOf(Batch batch, int i)
    {
        var (record, decoded) = (batch.Records[i], batch.Events[i]);
        var bytes = record.Value.Count <= AlertJson.LargestEvent ? record.Value.ToArray() : null;
        var unsmoothed = setup.Options.Points.Smooth > 1 ? batch.ValuesOf(i).ToArray() : [];
        return new EventOrigin(record.Position, decoded.Time, bytes, unsmoothed, decoded.IsAnomaly);
    }
}
