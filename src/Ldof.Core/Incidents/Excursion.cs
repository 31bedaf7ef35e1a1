using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>
/// A feature that has left its expected value. The windows soon get used to a lasting change, so this remembers where
/// the feature was, to tell when it is back.
/// </summary>
/// <param name="Usual">The feature's usual value for the time at which it left, if that was known.</param>
internal sealed record Excursion(Departure Start, double? Usual)
{
    /// <summary>The farthest that a message has shown it from where it was.</summary>
    public double ReportedDistance { get; set; } = Start.Size;

    public static Excursion From(in Departure departure, double[]? usual) =>
        new(departure, usual?[departure.Feature]);

    public static Excursion Load(StateReader state, int features, IReadOnlyList<Check> checks)
    {
        var start = new Departure(
            Feature: (int)state.ReadNumber(features - 1),
            Check: Find(state.ReadNumber(), checks),
            Score: state.ReadFinite(),
            Value: state.ReadFinite(),
            Expected: state.ReadFinite());
        double? usual = state.ReadFlag() ? state.ReadFinite() : null;
        return new Excursion(start, usual) { ReportedDistance = state.ReadFinite() };
    }

    /// <summary>Where the feature would be by now, had it gone on with its season.</summary>
    public double Expected(double[]? usual)
    {
        var drift = usual?[Start.Feature] - Usual ?? 0;
        return Math.Clamp(Start.Expected + drift, double.MinValue, double.MaxValue);
    }

    public Departure Now(ReadOnlySpan<double> values, double[]? usual) =>
        Start with { Value = values[Start.Feature], Expected = Expected(usual) };

    public double DistanceOf(double value) => (Start with { Value = value }).Size;

    public bool IsAway(ReadOnlySpan<double> values, double[]? usual) =>
        Start.Check.IsAway(Start, values[Start.Feature], Expected(usual));

    /// <summary>Whether a departure is only the feature's way back.</summary>
    public bool Explains(in Departure departure, double[]? usual) =>
        departure.Feature == Start.Feature
        && departure.Sign * Start.Sign < 0
        && departure.Sign * (departure.Value - Expected(usual)) < departure.Size / 2;

    public void Save(StateWriter state)
    {
        state.Write(Start.Feature);
        state.Write(Start.Check.Id);
        state.Write([Start.Score, Start.Value, Start.Expected]);
        state.Write(Usual.HasValue);
        if (Usual is { } usual)
        {
            state.Write([usual]);
        }

        state.Write([ReportedDistance]);
    }

    private static Check Find(long id, IReadOnlyList<Check> checks) =>
        checks.FirstOrDefault(check => check.Id == id) ?? throw new CorruptStateException("a check is unknown");
}
