using Ldof.Core;
using Ldof.Core.Evaluation;
using Ldof.Core.Options;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.State;
using Ldof.Formats.Events;

namespace Ldof.Host.Tuning.Designing;

/// <summary>Runs one detector over a sample as a worker would: each partition apart, or merged by time.</summary>
internal sealed class PlanTrial
{
    private const int BatchSize = 256;

    private readonly RecordSample _sample;
    private readonly DetectorOptions _options;

    /// <summary>For each record, the time of its first event.</summary>
    private readonly long?[] _times;

    public PlanTrial(RecordSample sample, DetectorOptions options)
    {
        _sample = sample;
        _options = options;
        _times = new long?[sample.Records.Count];
        var decoder = NewDecoder();
        Dictionary<string, int> homes = [];
        foreach (var (i, record) in sample.Records.Index())
        {
            using var read = new Observations(context: null, capacity: 1);
            decoder.Decode(record, [read]);
            foreach (ref readonly var each in read.Events)
            {
                _times[i] ??= each.Origin.Time;
                if (each.Layout is not null && !homes.TryAdd(each.Key ?? "", sample.Partitions[i]))
                {
                    HasSplitKeys |= homes[each.Key ?? ""] != sample.Partitions[i];
                }
            }
        }
    }

    /// <summary>Whether some key's records are in more than one partition.</summary>
    public bool HasSplitKeys { get; }

    public TimeSpan Span => AlertBudget.SpanOf(_times.OfType<long>());

    public TrialOutcome Run(double minScore, bool merges, CancellationToken stop)
    {
        var detector = DetectorDefinition.ForStream(_options with { MinScore = minScore });
        var decoder = NewDecoder();
        var outcome = new TrialOutcome();
        var places = Enumerable.Range(0, _times.Length);
        var runs = merges
            ? [places.OrderBy(i => _times[i])]
            : places.GroupBy(i => _sample.Partitions[i], (_, own) => own);
        foreach (var run in runs)
        {
            var stages = new InlineStages(detector);
            var context = new BatchContext(new(_sample.Name, null, PartitionState.Empty(detector), outcome.Counters));
            foreach (var chunk in run.Chunk(_options.Unnest is [] ? BatchSize : 1))
            {
                stop.ThrowIfCancellationRequested();
                var batch = new Observations(context, chunk.Length);
                Array.ForEach(chunk, i => decoder.Decode(_sample.Records[i], [batch]));
                using var decisions = stages.Run(batch);
                outcome.Rejected.AddRange(decisions.Scores.Points.Rejected);
                outcome.Labels.Add(decisions.Scores, slides: false);
                foreach (var finding in decisions.Findings.Where(each => each.Alert.Status != AlertStatus.Resolved))
                {
                    outcome.Add(finding.Origin.IsAnomaly);
                }
            }
        }

        return outcome;
    }

    private IRecordDecoder NewDecoder()
    {
        using var decoders = new TopicDecoderFactory([_options], registry: null);
        return decoders.Create();
    }
}

internal sealed class TrialOutcome
{
    public Counters Counters { get; } = new();

    public List<RejectedRecord> Rejected { get; } = [];

    public LabelTally Labels { get; } = new();

    public int Alerts { get; private set; }

    public long Scored => Counters.Points - Counters[Counted.Unscored];

    public void Add(bool? label)
    {
        Alerts++;
        if (label is { } isAnomaly)
        {
            Labels.AddAlert(isAnomaly);
        }
    }
}
