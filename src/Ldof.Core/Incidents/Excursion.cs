using Ldof.Core.Batches;
using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>A feature and direction that an incident is about.</summary>
internal sealed class Excursion(Departure start)
{
    public Departure Start { get; } = start;

    /// <summary>The farthest that a message has shown it from where it was.</summary>
    public double ReportedDistance { get; set; } = start.Size;

    /// <summary>The value that was farthest out.</summary>
    public double Farthest { get; private set; } = start.Value;

    /// <summary>Whether its method has accepted it as the new normal.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Null if it has none.</summary>
    public Trace? Trace => Start.Past;

    /// <summary>
    /// What was usual for the time when it left, which only version 1 holds; NaN if that is not known.
    /// </summary>
    public double FormerUsual { get; private init; } = double.NaN;

    public static Excursion Load(StateReader state, int version, int features, IReadOnlyList<Check> checks)
    {
        var (feature, id) = ((int)state.ReadNumber(features - 1), state.ReadNumber());
        var check = checks.FirstOrDefault(each => each.Id == id)
            ?? throw new CorruptStateException("a check is unknown");
        var start = new Departure(feature, check, state.ReadFinite(), state.ReadFinite(), state.ReadFinite());
        if (version == 1)
        {
            return new Excursion(start)
            {
                FormerUsual = state.ReadFlag() ? state.ReadFinite() : double.NaN,
                ReportedDistance = state.ReadFinite(),
            };
        }

        start = start with
        {
            Detail = state.ReadFinite(),
            Mark = state.ReadFinite(),
            Terms = SearchTerms.Load(state),
            Past = state.ReadFlag() ? Trace.Load(state) : null,
        };
        return new Excursion(start)
        {
            ReportedDistance = state.ReadFinite(),
            Farthest = state.ReadFinite(),
            IsSettled = state.ReadFlag(),
        };
    }

    /// <summary>The feature as it is now, and where it would be had it not left.</summary>
    public Departure Now(in KeyEvent next) => Start with
    {
        Value = next.Values[Start.Feature],
        Expected = !Start.Check.HasDirection ? next.Values[Start.Feature]
            : next.Bands.IsEmpty || Start.Check.Reason is AlertReason.Limit or AlertReason.Peers ? Start.Expected
            : next.Bands[Start.Feature].Expected,
    };

    public double DistanceOf(double value) => (Start with { Value = value }).Size;

    /// <summary>Takes each event, and tells whether the feature is still away.</summary>
    public bool Follow(in KeyEvent next)
    {
        var (value, band) = (next.Values[Start.Feature], next.Bands.IsEmpty ? default : next.Bands[Start.Feature]);
        var isAway = Start.Check.IsAway(Start, value, band);
        Farthest = isAway && Start.Sign * value > Start.Sign * Farthest ? value : Farthest;
        IsSettled |= isAway && band.Has(Standing.Settling);
        if (next.Time is { } time)
        {
            Trace?.AddKnown(Trace.Milliseconds(time), value, band.Expected);
        }

        return isAway;
    }

    /// <summary>Whether a departure is only the feature's way back.</summary>
    public bool Explains(in Departure departure) =>
        departure.Feature == Start.Feature
        && departure.Sign * Start.Sign < 0
        && departure.Sign * (departure.Value - Start.Expected) < departure.Size / 2;

    public void Save(StateWriter state)
    {
        state.Write(Start.Feature);
        state.Write(Start.Check.Id);
        state.Write([Start.Score, Start.Value, Start.Expected, Start.Detail, Start.Mark]);
        Start.Terms.Save(state);
        state.Write(Trace is not null);
        Trace?.Save(state);
        state.Write([ReportedDistance, Farthest]);
        state.Write(IsSettled);
    }
}

/// <summary>One of a key's events, as its incident sees it.</summary>
/// <param name="bands">One for each value, or none under a method that has none.</param>
internal readonly ref struct KeyEvent(ReadOnlySpan<double> values, ReadOnlySpan<Band> bands, long? time)
{
    public ReadOnlySpan<double> Values { get; } = values;

    public ReadOnlySpan<Band> Bands { get; } = bands;

    public long? Time { get; } = time;
}
