using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Numerics;

namespace Ldof.Core.Monitoring;

/// <summary>Runs the checks on one feature's newest value, and gathers what they make of it.</summary>
/// <param name="bandScore">The score at which the band is drawn; 0 for none.</param>
/// <param name="found">Gets the feature's strongest departure, if it has one.</param>
internal struct Examination(int feature, double bandScore, List<Departure> found)
{
    public Standing Standing { get; private set; }

    public double Low { get; private set; } = double.NegativeInfinity;

    public double High { get; private set; } = double.PositiveInfinity;

    [MethodImpl(Hot.Path)]
    public void Run(Series series)
    {
        foreach (var gauge in series.Gauges)
        {
            var number = gauge.Check.Measure(series, gauge, out var expected);
            if (double.IsNaN(number))
            {
                continue;
            }

            gauge.Number = number;
            if (number > gauge.QuietHigh || number < gauge.QuietLow)
            {
                Examine(series, gauge, expected);
            }

            if (bandScore > 0 && gauge.Window.IsWarm && gauge.Check.IsOfValue)
            {
                High = double.MinNative(High, Edge(series, gauge, expected, sign: 1));
                Low = double.MaxNative(Low, Edge(series, gauge, expected, sign: -1));
            }

            gauge.Window.Add(number);
        }

        if (series.HasTime && series.Seasons.IsNewSlot && MissedJobCheck.Look(series, feature) is { } missed)
        {
            Keep(missed);
        }
    }

    /// <summary>The value at which a check would have given the band's score.</summary>
    [MethodImpl(Hot.Inline)]
    private readonly double Edge(Series series, Gauge gauge, double expected, int sign)
    {
        var distance = bandScore * gauge.Yardstick(sign) * gauge.Check.Room(series, sign);
        var mark = gauge.Window.Side(sign).Near + (sign * distance);
        var moving = (sign * series.Value) + gauge.Check.Effort(gauge, sign * (mark - gauge.Number), sign);
        var edge = sign * double.MaxNative(moving, (sign * expected) + (Math.Abs(mark - gauge.Window.Centre) / 2));
        return series.HasEpisodes ? series.Episodes.Widen(edge, gauge, expected, sign) : edge;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Examine(Series series, Gauge gauge, double expected)
    {
        var check = gauge.Check;
        if (Sight(series, gauge, expected) is not { Score: >= Gauge.Pruned and var score, Sign: var sign } sighting
            || !check.Applies(series, gauge, expected, sign)
            || (check.HasDirection && sign * (series.Value - expected) <= Series.Rounding * Math.Abs(series.Value)))
        {
            return;
        }

        if (series.Episodes.Explain(sighting))
        {
            Standing |= Standing.Returning;
        }
        else if (check.IsExcused(series, sighting))
        {
            Standing |= Standing.UsualForTheTime;
            series.Episodes.Note(sighting, EpisodeKind.Routine);
        }
        else
        {
            series.Episodes.Note(sighting, score >= 1 ? EpisodeKind.Trouble : EpisodeKind.Weak);
            Keep(new Departure(feature, check, score, series.OwnValue, check.HasDirection ? expected : series.OwnValue)
            {
                Detail = check.DetailOf(gauge),
                FreshScore =
                    Gauge.InYardsticks(Math.Min(sighting.Distance, gauge.PastLatest(sign)), sighting.Yardstick),
                Terms = gauge.TermsOf(sighting),
            });
        }
    }

    private static Sighting? Sight(Series series, Gauge gauge, double expected)
    {
        var (check, window) = (gauge.Check, gauge.Window);
        var sign = gauge.Number > (window.IsWarm ? window.High.Near : 0) ? 1 : -1;
        var distance = sign * (gauge.Number - (window.IsWarm ? window.Side(sign).Near : 0));
        var yardstick = window.IsWarm ? gauge.Yardstick(sign) * check.Room(series, sign) : check.FirstYardstick(series);
        return yardstick is { } known
            ? new Sighting(gauge, sign, check.LevelOf(series, gauge, expected), expected, distance, known)
            : null;
    }

    /// <summary>One that has a direction says more, if it is strong enough by itself.</summary>
    private readonly void Keep(in Departure next)
    {
        if (found is not [.., var kept] || kept.Feature != feature)
        {
            found.Add(next);
            return;
        }

        var wins = (SaysMore(next), next.Score).CompareTo((SaysMore(kept), kept.Score)) > 0;
        found[^1] = (wins ? next : kept) with { FreshScore = Math.Max(next.FreshScore, kept.FreshScore) };

        static bool SaysMore(in Departure departure) => departure.Check.HasDirection && departure.Score >= 1;
    }
}
