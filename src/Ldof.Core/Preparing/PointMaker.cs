using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.Preparing.Idleness;
using Ldof.Core.Preparing.Peers;
using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>Makes a point of a complete event or a closed interval: smoothed, shingled, and with its window.</summary>
internal sealed class PointMaker(
    DetectorDefinition detector, OwnedState state, KeyTable keys, KeyFinder finder, IdleWatch? idle)
{
    private readonly PerKey<EventClock>? _clocks =
        detector.TimeScale is null ? null : state.Take(EventClock.Section);

    private readonly PerKey<Smoother>? _smoothers =
        detector.Options.Smooth > 1 ? state.Take(Smoother.Section) : null;

    private readonly PerKey<Shingle>? _shingles =
        detector.Options.Shingle > 1 ? state.Take(Shingle.Section) : null;

    private readonly PeerComparer? _comparer =
        detector.Options.Peers is null || keys.SharesWindows ? null : new(state.Take(LatestPeers.Section));

    /// <param name="source">The peers and the count of the records that it is made of.</param>
    /// <returns>Why the window of its peers cannot take it.</returns>
    public Rejection? Add(
        KeyState key, (string? Peers, long Records) source, in EventOrigin origin, long trigger,
        ReadOnlySpan<double> own, Points points)
    {
        var handle = key.Handle;
        KeyState? group = null;
        if (detector.Options.Peers is not null)
        {
            if ((group = finder.Find(PeerGroups.NameOf(source.Peers), handle.Layout, own, out var refusal)) is null)
            {
                return refusal;
            }

            keys.Count(group);
        }

        var window = keys.SharesWindows ? group!.Handle : handle;
        var smoothed = _smoothers is null ? own : _smoothers[handle].Next(own);
        var scored = _shingles is null ? smoothed : _shingles[handle].Next(smoothed);
        var amongPeers = _comparer is null ? [] : _comparer.Compare(key, group!, scored);
        ref var point = ref points.Add(handle, own, key.Events > detector.ShingleLag ? scored : [], amongPeers);
        point.Records = (int)Math.Min(source.Records, int.MaxValue);
        point.HasLateRecords = idle?.HearPoint(key) == true;
        point.Window = window;
        point.Number = key.Events;
        point.Origin = origin;
        point.Trigger = trigger;
        point.Clock = _clocks?[window].Advance(origin.Time!.Value) ?? default;
        return null;
    }
}
