using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Files;

namespace Ldof.Host.Tuning.Designing;

/// <summary>Adds to a detector the options that its sample calls for, each only if a trial bears it out.</summary>
internal sealed class Refinement
{
    private const int ManyKeys = 8;
    private const int ManyAlerts = 8;
    private const int RoutineAlertsPerDay = 3;
    private const int LongestBurst = 3;

    private static readonly TimeSpan[] Retirements = [.. new[] { 1, 6, 24, 168 }.Select(h => TimeSpan.FromHours(h))];

    private readonly List<SampledEvent> _events;
    private readonly List<List<SampledEvent>> _series;
    private readonly CancellationToken _stop;

    /// <param name="trial">Of the plan as it is.</param>
    public Refinement(DetectorPlan plan, List<SampledEvent> events, Trial trial, CancellationToken stop)
    {
        (Plan, Trial, _events, _stop) = (plan, trial, events, stop);
        _series =
        [
            .. events.Where(each => each.Read is { Layout: not null, Origin.Time: not null })
                .GroupBy(each => each.Key, (_, own) => own.OrderBy(TimeOf).ToList()),
        ];
        if (plan.Options.Method == ScoreMethod.Monitor && _series.Count > 0)
        {
            TryRetire();
            TryPeers();
            TryFor();
            TryLimit();
        }
    }

    public DetectorPlan Plan { get; private set; }

    /// <summary>Of the plan as it has become.</summary>
    public Trial Trial { get; private set; }

    private static long TimeOf(SampledEvent each) => each.Read.Origin.Time!.Value;

    /// <summary>Whether each quarter of a series lies above the one before, by a point in all.</summary>
    private static bool Climbs(List<double> values)
    {
        if (values.Count < 40)
        {
            return false;
        }

        List<double[]> quarters = [.. values.Chunk((values.Count + 3) / 4).Select(part => part.Order().ToArray())];
        return quarters.Zip(quarters.Skip(1)).All(pair =>
                pair.Second[pair.Second.Length / 4] > pair.First[3 * pair.First.Length / 4])
            && quarters[^1][^1] - quarters[0][0] >= 1;
    }

    private void TryRetire()
    {
        var longestGap = _series.Max(own =>
            own.Zip(own.Skip(1), (last, next) => TimeOf(next) - TimeOf(last)).DefaultIfEmpty().Max());
        var least = Math.Max(longestGap, Math.Max(Plan.Options.Every?.Ticks ?? 0, Plan.Options.Grace?.Ticks ?? 0));
        var retire = Array.Find(Retirements, each => each.Ticks > 4 * least && !(each <= Plan.Options.Silence));
        var (start, end) = (_series.Min(own => TimeOf(own[0])), _series.Max(own => TimeOf(own[^1])));
        var gone = _series.Count(own => end - TimeOf(own[^1]) > retire.Ticks);
        var come = _series.Count(own => TimeOf(own[0]) - start > retire.Ticks);
        if (retire > TimeSpan.Zero && Math.Min(gone, come) >= Math.Max(3, _series.Count / 4))
        {
            Try(
                Plan.Options with { Retire = retire },
                trial => trial.Counters[Counted.Retired] > 0 && trial.Alerts <= Trial.Alerts,
                "Keys come and go, so one that has stopped is forgotten.");
        }
    }

    /// <summary>The keys of a metric format are of many kinds, which are no peers of each other.</summary>
    private void TryPeers()
    {
        if (_series.Count >= ManyKeys && Plan.Options.Peers is null
            && !Plan.Options.KeyFields.Any(field => FieldRoles.WordsOf(field) is ["name"] or [.., "metric"])
            && Enumerable.Range(0, Plan.Options.Features.Count).Any(MovesTogether))
        {
            Try(
                Plan.Options with { Peers = PeerGroups.All },
                trial => trial.Alerts <= Trial.Alerts + (_series.Count / ManyKeys),
                "The keys move together, so one that parts from the others alerts too.");
        }
    }

    /// <summary>Whether the middle of all keys explains most of how most of them move.</summary>
    private bool MovesTogether(int feature)
    {
        const int Periods = 50;
        var period = Math.Max(1, SampledEvent.SpanOf(_events).Ticks / Periods);
        var means = _series.ConvertAll(own => own.Where(each => double.IsFinite(each.Values[feature]))
            .GroupBy(each => TimeOf(each) / period, each => each.Values[feature])
            .ToDictionary(values => values.Key, values => values.Average()));
        var middles = means.SelectMany(own => own).GroupBy(each => each.Key, each => each.Value)
            .ToDictionary(all => all.Key, all => all.Order().ElementAt(all.Count() / 2));
        static double Spread(List<double> values) => values.Average(x => x * x) - Math.Pow(values.Average(), 2);
        var followers = means.Count(own => own.Count > Periods / 2
            && 4 * Spread([.. own.Select(each => each.Value - middles[each.Key])]) < Spread([.. own.Values]));
        return 4 * followers >= 3 * _series.Count;
    }

    private void TryFor()
    {
        var days = SampledEvent.SpanOf(_events).TotalDays;
        if (Trial.Alerts >= Math.Max(ManyAlerts, RoutineAlertsPerDay * days * Trial.AlertedKeys.Count))
        {
            Try(
                Plan.Options with { For = CountOrDuration.Events(LongestBurst + 1) },
                trial => 4 * trial.Alerts <= Trial.Alerts,
                $"Brief bursts are routine here, so a departure must last for more than {LongestBurst} points.");
        }
    }

    private void TryLimit()
    {
        var climbing = (
            from feature in Plan.Options.Features.Index()
            let words = FieldRoles.WordsOf(feature.Item)
            where words.Any(word => word is "percent" or "percentage" or "pct") || feature.Item.Contains('%')
            where !words.Any(word => word is "free" or "idle" or "avail" or "available")
            let series = _series.ConvertAll(own => own.ConvertAll(each => each.Values[feature.Index]))
            where series.TrueForAll(values => !values.Exists(value => value is < 0 or > 100))
            let keys = series.Count(Climbs)
            where keys > 0
            select (Limit: $"{feature.Item}=100", Keys: keys)).ToList();
        if (climbing.Count > 0)
        {
            Try(
                Plan.Options with { Limit = climbing.ConvertAll(each => each.Limit) },
                trial => trial.Alerts <= Trial.Alerts + climbing.Sum(each => each.Keys),
                "A percentage climbs, so it alerts when it is due to reach 100 within a day.");
        }
    }

    private void Try(DetectorOptions options, Func<Trial, bool> agrees, string why)
    {
        var trial = new Trial(_events, options, _stop);
        if (trial.Rejected.Count <= Trial.Rejected.Count && trial.Scored > 0 && agrees(trial))
        {
            (Plan, Trial) = (Plan with { Options = options, Why = $"{Plan.Why} {why}" }, trial);
        }
    }
}
