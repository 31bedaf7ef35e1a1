using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Sources;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Tuning.Designing;

/// <summary>Tries the proposed detectors on the sample, reports what they would have sent, and prints them.</summary>
internal sealed class DesignRun(Invocation call, SettingValues settings, RecordSample sample, CancellationToken stop)
{
    private const int AmpleMoments = 1000;

    public void Run(List<DetectorPlan> proposed)
    {
        List<DetectorPlan> plans = [.. proposed.Take(Designer.MostDetectors).Select(WithGiven)];
        var isNamed = plans.Count > 1;
        var detectors = plans.ConvertAll(
            plan => DetectorDefinition.ForStream(plan.Options with { Name = isNamed ? plan.Name : null }));
        using var run = sample.NewRun(call, detectors);
        List<List<SampledEvent>> events = [.. plans.Select(plan => sample.Read(plan.Options).ToList())];
        var budget = new AlertBudget(events.Max(SampledEvent.SpanOf));
        run.Say($"Sample: {SummaryText.Count(sample.Records.Count, "record")} of {sample.Name}"
            + (budget.IsKnown ? $", over {budget.Length}." : "."));

        var partitioning = new Partitioning(sample, plans, events);
        DetectorOptions Scaled(DetectorPlan plan, double factor) => plan.Options with
        {
            MinScore = AlertBudget.Scale(plan.Options.MinScore, plan.Options.NamedFeatures > 0 ? factor : 1),
            MergePartitions = partitioning.Merges || plan.Options.MergePartitions,
        };
        List<Trial> Try(double by) => Trial.InParallel(events.Zip(plans.Select(plan => Scaled(plan, by))), stop);

        var refined = plans.Select(plan => plan with { Options = Scaled(plan, 1) }).Zip(events, Try(1))
            .Select(each => new Refinement(each.First, each.Second, each.Third, stop))
            .ToList();
        plans = refined.ConvertAll(each => each.Plan);

        var (factor, remark) = settings.Has(AlertBudget.AlertsPerDay)
            ? budget.Fit(settings.Get(AlertBudget.AlertsPerDay, 0), tried => Try(tried).Sum(each => each.Alerts))
            : (1, "--alerts-per-day N sets the thresholds to fit.");
        var outcomes = factor == 1 ? refined.ConvertAll(each => each.Trial) : Try(factor);
        foreach (var (detector, outcome) in run.Detectors.Zip(outcomes))
        {
            Report(run, detector, outcome, budget);
        }

        // A detector that fails is left out, as long as another one works.
        var faults = plans.Select((plan, i) => outcomes[i].Fault(IsAmple(plan, events[i]))).ToList();
        if (faults.TrueForAll(fault => fault is not null))
        {
            throw Trial.Refusal(faults[0]!);
        }

        foreach (var (detector, fault) in run.Detectors.Zip(faults).Where(each => each.Second is not null))
        {
            run.Say(detector, $"Warning: left out of the config, as {fault}");
        }

        outcomes = [.. outcomes.Where((_, i) => faults[i] is null)];
        if (budget.IsKnown && outcomes.Exists(outcome => outcome.Scored > 0))
        {
            var perDay = budget.PerDay(outcomes.Sum(each => each.Alerts));
            run.Say($"The config would have sent {perDay} alerts a day.{budget.Doubt} {remark}");
        }

        if (proposed.Count > plans.Count)
        {
            var rest = SafeText.List([.. proposed.Skip(plans.Count).Select(plan => plan.Name)]);
            run.Say($"Warning: the rarer kinds of record get no detector: {rest}. Pick one with --where.");
        }

        plans = [.. plans.Where((_, i) => faults[i] is null)];
        plans = plans.ConvertAll(plan => plan with { Options = Scaled(plan, factor) });
        List<string> remarks = factor == 1 ? partitioning.Remarks : [.. partitioning.Remarks, remark];
        call.Terminal.Print(SuggestedConfig.Write(settings, plans, remarks, sample.IsTopic));
    }

    /// <summary>Many events at a few moments, as in one scrape, are still a short sample.</summary>
    private static bool IsAmple(DetectorPlan plan, List<SampledEvent> events) => events
        .Where(each => each.Read.Layout is not null)
        .Select((each, i) => (each.Read.Origin.Time / (plan.Options.Every ?? TimeSpan.FromSeconds(1)).Ticks) ?? i)
        .Distinct()
        .Count() >= AmpleMoments;

    /// <summary>What the user gave stands, and a filter of theirs holds beside ours.</summary>
    private DetectorPlan WithGiven(DetectorPlan plan)
    {
        var options = settings.ApplyTo(plan.Options, features: null) with { Name = null };
        if (plan.Options.New is null)
        {
            // New values have a detector of their own.
            options = RecordFormats.Complete(options with { New = null });
        }
        else
        {
            options = options with { Features = [], Direction = [], MinChange = [], Silence = null };
        }

        var isBoth = plan.Options.Where is not null && options.Where != plan.Options.Where;
        return plan with
        {
            Options = isBoth ? options with { Where = $"({options.Where}) and {plan.Options.Where}" } : options,
        };
    }

    private void Report(FileRun run, FileDetector detector, Trial outcome, AlertBudget budget)
    {
        foreach (var (position, rejection) in outcome.Rejected)
        {
            run.AddRejection(detector, sample.PlaceOf(position), rejection);
        }

        run.SumUpRejections(detector);
        var counters = outcome.Counters;
        var points = SummaryText.Count(outcome.Scored, detector.Definition.Intervals is null ? "event" : "interval");
        var perDay = budget.IsKnown && run.Detectors.Count > 1 ? $", or {budget.PerDay(outcome.Alerts)} a day" : "";
        var alerts = $"{SummaryText.Count(outcome.Alerts, "alert")}{perDay}";
        var compared = counters[Counted.Compared] - counters[Counted.Learned];
        run.Say(detector, outcome.Scored > 0 ? $"Scored {points}: {alerts}."
            : compared > 0 ? $"Looked for a new value in {SummaryText.Count(compared, "event")}: {alerts}."
            : "The sample is too short to warm it up, so its alerts cannot be counted.");
        if (counters[Counted.Late] is > 0 and var late)
        {
            run.Say(detector, $"Warning: {SummaryText.Count(late, "event")} came late. Raise --grace.");
        }

        if (counters.KeyWarning is { } warning)
        {
            run.Say(detector, $"Warning: {warning}");
        }

        if (detector.Labels is not null)
        {
            run.Say(detector, outcome.Labels.Report().ToString());
        }
    }
}
