using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Core.Windows;

namespace Ldof.Core.Exact;

/// <summary>A window's points, and beside each whatever else the options need: its time, its event.</summary>
internal sealed class WindowContents(int features, DetectorDefinition detector, ScoringOptions scoring, long start)
{
    public PointWindow Points { get; } =
        new((int)detector.Dimensions(features), scoring, detector.Capacity, start);

    public Timeline? Times { get; } = detector.Options.Window.IsTime ? new(start) : null;

    public SequenceLog<KeptEvent>? Events { get; } = detector.Options.Slide is null ? null : new(start);

    private bool IsSmoothed => detector.Options.Smooth > 1;

    private bool IsUnnested => detector.Options.HasElements;

    public void Append(Points batch, in Point point)
    {
        Points.Append(batch.ValuesOf(point));
        Times?.Append(point.Clock.Now);
        Events?.Append(new KeptEvent(point.Origin.Copy(), IsSmoothed ? batch.OwnValuesOf(point).ToArray() : []));
    }

    /// <summary>For a window by count that keeps nothing beside its points.</summary>
    public void Append(ReadOnlySpan<double> point)
    {
        Points.Append(point);
        Points.DropBefore(Points.End - detector.Capacity);
    }

    public void DropBefore(long sequence)
    {
        if (sequence > Points.Start)
        {
            Points.DropBefore(sequence);
            Times?.DropBefore(sequence);
            Events?.DropBefore(sequence);
        }
    }

    public void Save(StateWriter state, long from)
    {
        for (var sequence = from; sequence < Points.End; sequence++)
        {
            state.Write(Points[sequence]);
            if (Times is not null)
            {
                state.Write(Times[sequence]);
            }

            if (Events is not null)
            {
                Events[sequence].Origin.Save(state);
                state.Write(Events[sequence].Unsmoothed);
                if (IsUnnested)
                {
                    state.Write(Events[sequence].Origin.Element);
                }
            }
        }
    }

    /// <summary>Appends saved points, dropping on the way what no longer fits.</summary>
    public void Load(StateReader state, long count)
    {
        var point = new double[Points.Dimensions];
        for (var i = 0; i < count; i++)
        {
            state.ReadFinite(point);
            Points.Append(point);
            Times?.Append(state.ReadTicks());
            Events?.Append(LoadEvent(state));
            DropBefore(Points.End - detector.Capacity);
        }
    }

    private KeptEvent LoadEvent(StateReader state)
    {
        var origin = EventOrigin.Load(state);
        var unsmoothed = state.ReadFiniteArray(IsSmoothed ? features : 0);
        var element = IsUnnested ? (int)state.ReadNumber(Limits.Elements) : 0;
        return new KeptEvent(origin with { Element = element }, unsmoothed);
    }
}
