using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Evaluation;
using Ldof.Core.Options;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Tuning;

/// <summary>Runs events through the worker's own stages, to count the very alerts that it would send.</summary>
internal sealed class Trial
{
    public const int BatchSize = 256;
    public const double MostRejected = 0.03;

    /// <summary>Under a slide an event has many: it counts with its first, or with the one that it alerts on.</summary>
    private readonly Dictionary<long, double> _scores = [];

    private readonly bool _hasFeatures;
    private readonly string? _newValueWarning;

    /// <summary>Takes each partition apart, or all merged by time.</summary>
    public Trial(List<SampledEvent> events, DetectorOptions options, CancellationToken stop)
    {
        var detector = DetectorDefinition.ForStream(options);
        MinScore = options.MinScore;
        _hasFeatures = options.New is null || options.NamedFeatures > 0;
        var runs = options.MergePartitions
            ? [events.GroupBy(each => each.Read.Origin.Position).OrderBy(TimeOf).SelectMany(record => record)]
            : events.GroupBy(each => each.Partition, (_, own) => own);
        foreach (var run in runs)
        {
            var stages = new InlineStages(detector);
            var context = new BatchContext(new("sample", null, Restorer.Empty(detector), Counters));
            foreach (var chunk in run.Chunk(BatchSize))
            {
                stop.ThrowIfCancellationRequested();
                using var decisions = stages.Run(SampledEvent.Batch(chunk, context));
                Add(decisions, slides: options.Slide is not null);
            }
        }

        var isOftenMuted = Counters[Counted.AlwaysNew] >= MostRejected * Counters[Counted.Compared];
        _newValueWarning = isOftenMuted && !_hasFeatures ? SummaryText.NewValueWarning(Counters, options) : null;
    }

    public double MinScore { get; }

    public Counters Counters { get; } = new();

    public List<RejectedRecord> Rejected { get; } = [];

    public LabelTally Labels { get; } = new();

    public int Alerts { get; private set; }

    public HashSet<string?> AlertedKeys { get; } = [];

    /// <summary>The events or intervals that got a score.</summary>
    public int Scored => _scores.Count;

    /// <summary>Those of them that reach the threshold, before ranks and cooldown have their say.</summary>
    public int Above => _scores.Values.Count(score => score >= MinScore);

    /// <summary>Why nobody should run this config; null if the trial shows no reason.</summary>
    /// <param name="isAmple">Whether the sample is long enough for any sound config to score something.</param>
    public string? Fault(bool isAmple) => FaultIn(Rejected, Counters.Valid - Counters[Counted.Filtered])
        ?? (Counters.Valid == Counters[Counted.Filtered] ? "its filter keeps no record. Check --where."
            : isAmple && Scored == 0 && _hasFeatures
                ? "it scores nothing, as no key has enough events. Name a --key with fewer values."
            : _newValueWarning);

    /// <summary>Null if no more than a few in a hundred are rejected.</summary>
    public static string? FaultIn(List<RejectedRecord> rejected, long accepted)
    {
        if (rejected.Count <= MostRejected * (accepted + rejected.Count) || (rejected.Count == 1 && accepted > 0))
        {
            return null;
        }

        var commonest = rejected.GroupBy(each => each.Rejection.Reason).MaxBy(alike => alike.Count())!.First();
        return $"it rejects {100.0 * rejected.Count / (accepted + rejected.Count):0}% of the sample. "
            + SafeText.ForTerminal(commonest.Rejection.Detail);
    }

    public static LdofException Refusal(string fault) => new($"No config is written, as {fault}");

    public static List<Trial> InParallel(
        IEnumerable<(List<SampledEvent> Events, DetectorOptions Options)> runs, CancellationToken stop) =>
    [
        .. Task.WhenAll(runs.Select(run => Task.Run(() => new Trial(run.Events, run.Options, stop), stop)))
            .GetAwaiter().GetResult(),
    ];

    private static long? TimeOf(IEnumerable<SampledEvent> record) =>
        record.Select(each => each.Read.Origin.Time).FirstOrDefault(time => time is not null);

    private void Add(Decisions decisions, bool slides)
    {
        var scored = decisions.Scores;
        Rejected.AddRange(decisions.Rejected);
        Labels.Add(decisions, slides);
        for (var i = 0; i < scored.ByPoint.Length && !slides; i++)
        {
            if (double.IsFinite(scored.ByPoint[i]))
            {
                _scores[_scores.Count] = scored.ByPoint[i];
            }
        }

        scored.FirstAtSlides.ForEach(each => _scores[each.Origin.Position] = each.Score);
        foreach (var finding in decisions.Findings.Where(each => each.Alert.Status != AlertStatus.Resolved))
        {
            Alerts++;
            AlertedKeys.Add(finding.Alert.Key);
            if (slides && finding.Alert.HasScore)
            {
                _scores[finding.Origin.Position] = finding.Alert.Score;
            }

            if (finding.Alert.HasScore && finding.Origin.IsAnomaly is { } isAnomaly)
            {
                Labels.AddAlert(isAnomaly);
            }
        }
    }
}
