using Ldof.Actors.Batches;
using Ldof.Actors.Watching;
using Ldof.Formats.Events;

namespace Ldof.Actors.Stages;

/// <summary>The one stage that sees all of a partition's keys in order, and so the owner of its key table.</summary>
internal static class Admission
{
    public static Batch Admit(Batch batch, DetectorSetup setup)
    {
        using var work = setup.StallDetector.Begin();
        var (keys, counters) = (batch.Partition.Keys, setup.CountersFor(batch));
        var (events, tombstones) = (0, 0);
        for (var i = 0; i < batch.Count; i++)
        {
            ref var decoded = ref batch.Events[i];
            if (decoded.Layout is { } layout)
            {
                var track =
                    keys.Admit(decoded.Key, layout, batch.ValuesOf(i), decoded.Time is not null, out var refusal);
                if (track is not null)
                {
                    batch.Tracks[i] = track;
                    events++;
                    continue;
                }

                decoded = new DecodedEvent(null, Rejection: refusal);
            }

            if (decoded.Rejection is { } rejection)
            {
                counters.Add(rejection.Reason);
            }
            else
            {
                tombstones++;
            }
        }

        batch.Order.Group(batch.Tracks.AsSpan(0, batch.Count));
        counters.Add(Counted.Events, events);
        counters.Add(Counted.Tombstones, tombstones);
        batch.Partition.ReportKeys(setup.Counters);
        batch.Checkpoint = batch.CheckpointAt is null ? null : keys.Journal?.Next();
        return batch;
    }
}
