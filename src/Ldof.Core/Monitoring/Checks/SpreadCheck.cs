using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>
/// The mean step from each of the latest values to the next. It takes the fourth root, under which a tenth of the usual
/// spread is about as far off as five times it.
/// </summary>
internal sealed class SpreadCheck() : SeriesCheck(id: 10, AlertReason.Spread, limit: 1.1, events: 48)
{
    /// <summary>A step counts for no more than so many usual ones, so that it takes many to move the mean.</summary>
    private const double LongestStep = 4;

    /// <summary>Steps that differ by less are a straight line: a gap that was filled in, or a stuck value.</summary>
    private const double Straight = 0.01;

    /// <summary>As a part of the usual number, which a young window may not have seen move.</summary>
    private const double LeastStep = 0.04;

    public override bool IsOfValue => false;

    public override bool HasDirection => false;

    public override RecentValues NewMemory() => new(Events);

    public override double Measure(Series series, Gauge gauge, out double expected)
    {
        expected = series.Value;
        if (series.IsWeighed)
        {
            return double.NaN;
        }

        var earlier = series.Earlier;
        var step = series.Value - earlier[0];
        if (earlier.Count < 2 || Math.Abs(step - (earlier[0] - earlier[1])) > Straight * Math.Abs(step))
        {
            var longest = series.Moves.Usual > 0 ? LongestStep * series.Moves.Usual : double.MaxValue;
            gauge.Memory.Add(double.MinNative(Math.Abs(step), longest));
        }

        return gauge.Memory.IsFull ? Math.Sqrt(Math.Sqrt(Math.Abs(gauge.Memory.Mean))) : double.NaN;
    }

    public override double StepOf(Series series) => LeastStep * Math.Sqrt(Math.Sqrt(series.Moves.Usual));

    public override double Room(Series series, int sign) => 1;

    /// <summary>A feature that is often flat has no usual spread.</summary>
    public override bool Applies(Series series, Gauge gauge, double expected, int sign) =>
        Fourth(gauge.Window.Low.Bound) > series.Moves.Smallest / 2 && gauge.Window.Width > 0;

    /// <summary>A feature that has gone to another level swings differently there.</summary>
    public override bool IsExcused(Series series, in Sighting sighting) => series.Episodes.HasMoved;

    public override double DetailOf(Gauge gauge) => Fourth(gauge.Number / gauge.Window.Centre);

    public override string Describe(in Departure departure, Wording words) => departure.Detail > 1
        ? $"swings {Wording.Rough(departure.Detail)} times as widely as usual, and {words.Is} {words.Value}"
        : $"has gone quiet at {words.Value}, with {Wording.Rough(100 * departure.Detail)}% of its usual swings";

    public override string DescribeSettled(Wording words) => $"swings differently around {words.Value}";

    private static double Fourth(double root) => root * root * root * root;
}
