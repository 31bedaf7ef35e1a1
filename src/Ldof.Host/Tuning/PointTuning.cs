using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Preparing;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Tuning;

/// <summary>Tunes one detector that scores points: its features, its k, and a table of thresholds.</summary>
internal sealed class PointTuning(Invocation call, SettingValues settings, RecordSample sample, CancellationToken stop)
{
    private const int MostEvents = 20_000;
    private const int MostNumbers = 1_000_000;
    private const int FollowedKeys = 20;
    private const int MostTriedAlone = 200;

    /// <summary>Until k is chosen, the smallest stands in, so that a window is not refused for the default.</summary>
    public static DetectorOptions Provisional(SettingValues settings) =>
        IsKGiven(settings) ? settings.ToOptions() : settings.ToOptions() with { K = 2 };

    /// <param name="chosen">The features, as given or as a file chooses them.</param>
    /// <param name="timed">Has the time's field and format, as given or as found.</param>
    public void Run(IReadOnlyList<string> chosen, DetectorOptions timed)
    {
        DetectorOptions Timed(DetectorOptions options) =>
            options with { TimeField = timed.TimeField, TimeFormat = timed.TimeFormat };

        var provisional = settings.ToStreamDetector(Timed(Provisional(settings)));
        using var run = sample.NewRun(call, [provisional]);
        var areNamed = provisional.Options.NamedFeatures > 0;
        chosen = areNamed ? chosen : Dependable(chosen, provisional.Options, run);
        var features = new FeatureAdvice(Points(run, chosen), chosen, areNamed);
        var events = features.Events;
        var options = Timed(settings.ToOptions(features.Features));
        var neighbours = NeighbourAdvice.For(events, options, IsKGiven(settings));
        options = settings.ToStreamDetector(options with { K = neighbours.K }).Options;
        Say([.. features.Warnings, .. neighbours.Lines]);

        // The points have been filtered, computed and summed up already.
        var plain = options with { Where = null, Compute = [], Every = null, MergePartitions = false };
        List<Trial> Try(params IEnumerable<double> thresholds) =>
            Trial.InParallel(thresholds.Select(each => (events, plain with { MinScore = each })), stop);

        run.Progress.Show("Trying thresholds", events.Count, null);
        var budget = new AlertBudget(SampledEvent.SpanOf(events));
        List<string> remarks = [];
        if (settings.Has(AlertBudget.AlertsPerDay))
        {
            var (factor, remark) = budget.Fit(
                settings.Get(AlertBudget.AlertsPerDay, 0), by => Try(AlertBudget.Scale(plain.MinScore, by))[0].Alerts);
            options = options with { MinScore = AlertBudget.Scale(plain.MinScore, factor) };
            remarks = factor == 1 ? [] : [remark];
            Say(remark);
        }

        var trials = Try(ThresholdTable.Thresholds(options));
        var hasLabels = options.LabelField is not null;
        Say(ThresholdTable.Lines(trials, options, events.Count, neighbours.Dimension, hasLabels));
        if (trials[0].Scored < events.Count / 2)
        {
            Say($"Warning: only {trials[0].Scored:N0} events got a score, as the others' windows were still filling"
                + $"{(options.Slide is null ? "" : " or had no slide")}. Expect more alerts than this later on.");
        }

        var trial = trials.First(each => each.MinScore == options.MinScore);
        if (trial.Fault(isAmple: events.Count >= MostEvents / 10) is { } fault)
        {
            throw Trial.Refusal(fault);
        }

        if (budget.IsKnown)
        {
            Say($"Over {budget.Length}, the config would have sent {budget.PerDay(trial.Alerts)} alerts a day."
                + budget.Doubt);
        }

        if (hasLabels)
        {
            Say($"At min-score {options.MinScore}: {trial.Labels.Report()}");
        }

        call.Terminal.Print(SuggestedConfig.Write(settings, options, neighbours.Dimension, remarks, sample.IsTopic));

        void Say(params IEnumerable<string> paragraph) => paragraph.Append("").ToList().ForEach(run.Say);
    }

    private static bool IsKGiven(SettingValues settings) =>
        settings.Has(DetectionSettings.Of(nameof(DetectorOptions.K)));

    /// <summary>However wide the events, there are enough for the largest k.</summary>
    private static bool IsEnough((int Events, int Numbers) size) =>
        size.Events >= MostEvents || (size.Numbers >= MostNumbers && size.Events > Limits.K);

    /// <summary>Without those that many records lack or have in another length, if that leaves any.</summary>
    private IReadOnlyList<string> Dependable(IReadOnlyList<string> features, DetectorOptions options, FileRun run)
    {
        bool Fails(IReadOnlyList<string> tried, double share)
        {
            var events = sample.Read(options with { Features = tried }).Take(MostEvents / 10).ToList();
            var odd = events.Where(each => each.Read.Layout is not null).GroupBy(each => each.Key)
                .Sum(own => own.Count() - own.CountBy(each => each.Values.Length).Max(alike => alike.Value));
            return odd + events.Count(each => each.Read.Rejection is not null) > Math.Max(1, share * events.Count);
        }

        // Several that each fail less often may still add up to too many.
        List<string> failing = features.Count <= MostTriedAlone && Fails(features, Trial.MostRejected)
            ? [.. features.Where(feature => Fails([feature], Trial.MostRejected / 2))]
            : [];
        if (failing.Count == 0 || failing.Count == features.Count)
        {
            return features;
        }

        run.Say($"Warning: {SafeText.List(failing)}: often missing, or of another length. Left out.");
        return [.. features.Except(failing)];
    }

    /// <summary>
    /// The sample's first points. Once there are enough, only the first few keys are followed, so that with thousands
    /// of keys some windows still fill.
    /// </summary>
    private List<SampledEvent> Points(FileRun run, IReadOnlyList<string> features)
    {
        var (detector, definition) = (run.Detectors[0], run.Detectors[0].Definition);
        var context = new BatchContext(new(sample.Name, null, Restorer.Empty(definition), detector.Counters));
        var preparer = new Preparer(definition);
        List<SampledEvent> events = [];
        HashSet<string?> followed = [];
        (int Events, int Numbers) all = default, ofFollowed = default;
        List<RejectedRecord> rejected = [];
        var lastRow = 0L;
        var read = sample.Read(definition.Options with { Features = features });
        foreach (var chunk in read.Chunk(Trial.BatchSize).TakeWhile(_ => !IsEnough(ofFollowed)))
        {
            using var points = preparer.Prepare(SampledEvent.Batch(chunk, context));
            rejected.AddRange(points.Rejected);
            foreach (var point in points.All)
            {
                var isFollowed = followed.Count < FollowedKeys || followed.Contains(point.Window.Name);
                if (!IsEnough(isFollowed ? ofFollowed : all))
                {
                    var origin = point.Origin with { Position = events.Count, Record = default };
                    var values = points.OwnValuesOf(point).ToArray();
                    var each = new Observation { Origin = origin, Layout = point.Key.Layout, Key = point.Key.Name };
                    events.Add(new SampledEvent(each with { Peers = point.Window.Name }, values));
                    (lastRow, all) = (point.Trigger, (all.Events + 1, all.Numbers + values.Length));
                    if (isFollowed)
                    {
                        followed.Add(point.Window.Name);
                        ofFollowed = (ofFollowed.Events + 1, ofFollowed.Numbers + values.Length);
                    }
                }
            }
        }

        rejected.ForEach(each => run.AddRejection(detector, sample.PlaceOf(each.Position), each.Rejection));
        run.EndReading();
        if (Trial.FaultIn(rejected, detector.Counters.Valid - detector.Counters[Counted.Filtered]) is { } fault)
        {
            throw Trial.Refusal(fault);
        }

        var unit = definition.Intervals is null ? "event" : "interval";
        if (events.Count == 0)
        {
            throw new LdofException($"{sample.Name} gives no {unit}s to tune on. Use more rows.");
        }

        run.Say($"Sample: {SummaryText.Count(events.Count, unit)} from " + (
            IsEnough(ofFollowed) || !sample.IsWhole ? $"the first {lastRow:N0} rows."
            : sample.IsTopic ? $"{sample.Name}."
            : "the whole file."));
        return events;
    }
}
