using System.Diagnostics.Metrics;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Pipeline.Watching;
using Label = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Ldof.Web.Metrics;

/// <summary>The metrics. All but latency are read when asked for, and no label ever holds a key.</summary>
internal sealed class WorkerInstruments : IDisposable
{
    private static readonly (string Name, Counted What, string Help)[] Totals =
    [
        ("ldof.events", Counted.Events, "Valid events that are scored by themselves."),
        ("ldof.events.filtered", Counted.Filtered, "Events left out by the filter, or with nothing to unnest."),
        ("ldof.events.late", Counted.Late, "Events whose interval had closed, or far behind their key's time."),
        ("ldof.events.unwatched", Counted.Unwatched, "Events of new keys that there was no memory for."),
        ("ldof.events.aggregated", Counted.Aggregated, "Events that went into an interval."),
        ("ldof.intervals", Counted.Intervals, "Intervals that closed and gave a point to score."),
        ("ldof.events.unscored", Counted.Unscored, "Events with no score, as their window was warming up."),
        ("ldof.events.pruned", Counted.Pruned, "Events with an LDOF, or a monitor's scores, below 1/2."),
        ("ldof.events.under_threshold", Counted.UnderThreshold, "Events not pruned, but below the minimum score."),
        ("ldof.events.set_aside", Counted.SetAside, "Events whose direction or size of departure does not count."),
        ("ldof.events.outranked", Counted.Outranked, "Events at or over the minimum score, but not in the top n."),
        ("ldof.events.quiet", Counted.Quiet, "Events that would have alerted, but for --quiet-before."),
        ("ldof.events.too_brief", Counted.TooBrief, "Events whose departure had not lasted as long as --for."),
        ("ldof.events.ongoing", Counted.Ongoing, "Events that were part of an open incident, and no news."),
        ("ldof.events.suppressed", Counted.Suppressed, "Alerts held back by a cooldown."),
        ("ldof.alerts", Counted.Alerts, "Alerts raised."),
        ("ldof.alerts.delayed", Counted.Delayed, "Alerts for a waiting incident, at an event that raised none."),
        ("ldof.silences", Counted.Silences, "Keys and partitions reported as silent."),
        ("ldof.new_values", Counted.NewValues, "Values reported by --new."),
        ("ldof.new_values.muted", Counted.AlwaysNew, "New values not reported, as too many of their key's are new."),
        ("ldof.resolutions", Counted.Resolved, "Incidents and silences that ended."),
        ("ldof.tombstones", Counted.Tombstones, "Records with no value, passed over."),
        ("ldof.evictions", Counted.Evictions, "Keys forgotten to stay within the limit on keys, or within memory."),
        ("ldof.retirements", Counted.Retired, "Keys forgotten for having sent nothing for --retire."),
    ];

    public WorkerInstruments(
        IReadOnlyList<(PageHeading Heading, Counters Counters)> detectors, Func<WorkerStatus> status)
    {
        foreach (var (name, what, help) in Totals)
        {
            Meter.CreateObservableCounter(name, () => PerDetector(counters => counters[what]), description: help);
        }

        Meter.CreateObservableCounter(
            "ldof.events.valid", () => PerDetector(counters => counters.Valid),
            description: "Events that were not rejected, whatever became of them.");
        Meter.CreateObservableCounter(
            "ldof.events.rejected",
            () => Enum.GetValues<RejectReason>()
                .SelectMany(reason => PerDetector(counters => counters[reason], new Label("reason", reason.Code()))),
            description: "Records that could not be scored.");
        Meter.CreateObservableGauge(
            "ldof.windows",
            () => PerDetector(counters => counters[Counted.WarmWindows], new Label("state", "warm"))
                .Concat(PerDetector(counters => counters[Counted.WarmingWindows], new Label("state", "warming"))),
            description: "Windows held. A warm one has more than k events.");
        Meter.CreateObservableGauge(
            "ldof.incidents.open",
            () => PerDetector(counters => counters[Counted.OpenIncidents]),
            description: "Incidents that have opened and not resolved, without silences.");

        Meter.CreateObservableGauge(
            "ldof.waiting",
            () => status().Outages.Select(outage =>
                new Measurement<int>(outage.Description is null ? 0 : 1, new Label("dependency", outage.What))),
            description: "1 while the worker is waiting for this, and else 0.");
        Meter.CreateObservableCounter(
            "ldof.records", () => OfPartitions(p => p.Records),
            description: "Records processed, in the unit of the lag: once each, whatever events they give.");
        PerPartition("ldof.lag.records", null, p => p.Lag, "Records on the broker that are not processed yet.");
        PerPartition(
            "ldof.checkpoint.age", "s", p => p.CheckpointAge.TotalSeconds,
            "How long processed records have been waiting for a checkpoint.");
        PerPartition(
            "ldof.restore.duration", "s", p => p.RestoreTime?.TotalSeconds, "How long restoring the partition took.");

        Latency = Meter.CreateHistogram(
            "ldof.scoring.latency", "s", "Time that a batch of records takes through the pipeline.", null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
            });

        IEnumerable<Measurement<long>> PerDetector(Func<Counters, long> read, params Label[] labels) =>
            detectors.Select(each =>
                new Measurement<long>(read(each.Counters), (Label[])[.. LabelsOf(each.Heading.Detector), .. labels]));

        void PerPartition(string name, string? unit, Func<PartitionStatus, double?> read, string help) =>
            Meter.CreateObservableGauge(name, () => OfPartitions(read), unit, help);

        IEnumerable<Measurement<double>> OfPartitions(Func<PartitionStatus, double?> read) =>
            status().Partitions.Where(p => read(p) is not null).Select(p =>
                new Measurement<double>(read(p)!.Value, new("topic", p.Topic), new("partition", p.Partition)));
    }

    public Meter Meter { get; } = new("LdofStream");

    public Histogram<double> Latency { get; }

    public static Label[] LabelsOf(string? detector) => detector is null ? [] : [new("detector", detector)];

    public void Dispose() => Meter.Dispose();
}
