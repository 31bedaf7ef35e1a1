using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>Makes a point of a complete event or a closed interval: smoothed, shingled, and with its window.</summary>
internal sealed class PointMaker(DetectorDefinition detector, OwnedState state, KeyTable keys, KeyFinder finder)
{
    private readonly PerKey<EventClock>? _clocks =
        detector.TimeScale is null ? null : state.Take(EventClock.Section);

    private readonly PerKey<Smoother>? _smoothers =
        detector.Options.Smooth > 1 ? state.Take(Smoother.Section) : null;

    private readonly PerKey<Shingle>? _shingles =
        detector.Options.Shingle > 1 ? state.Take(Shingle.Section) : null;

    /// <returns>Why the window of its peers cannot take it.</returns>
    public Rejection? Add(
        KeyState key, string? peers, in EventOrigin origin, long trigger, ReadOnlySpan<double> own, Points points)
    {
        var handle = key.Handle;
        var window = handle;
        if (detector.Options.Peers is not null)
        {
            if (finder.Find(PeerGroups.NameOf(peers), handle.Layout, own, out var refusal) is not { } group)
            {
                return refusal;
            }

            keys.Count(group);
            window = group.Handle;
        }

        var smoothed = _smoothers is null ? own : _smoothers[handle].Next(own);
        var scored = _shingles is null ? smoothed : _shingles[handle].Next(smoothed);
        ref var point = ref points.Add(handle, own, key.Events > detector.ShingleLag ? scored : []);
        point.Window = window;
        point.Number = key.Events;
        point.Origin = origin;
        point.Trigger = trigger;
        point.Clock = _clocks?[window].Advance(origin.Time!.Value) ?? default;
        return null;
    }
}
