namespace Ldof.Host.Tuning.Designing;

/// <summary>Whether a topic's partitions must be merged for its keys to be whole, as far as the sample shows.</summary>
internal sealed class Partitioning
{
    public Partitioning(RecordSample sample, List<DetectorPlan> plans, List<List<SampledEvent>> events)
    {
        var isSplit = events.Exists(own => own.Where(each => each.Read.Layout is not null)
            .GroupBy(each => each.Key, each => each.Partition)
            .Any(partitions => partitions.Distinct().Count() > 1));
        Merges = isSplit && plans.DistinctBy(plan => plan.Options.TimeField).Count() == 1;
        if (Merges)
        {
            Remarks.Add("A key's records are in several partitions, so one worker merges them. To share the work among "
                + "workers instead, key the topic upstream.");
        }
        else if (isSplit)
        {
            Remarks.Add("A key's records are in several partitions, and these detectors cannot merge them together, as "
                + "their times differ. Key the topic upstream, or run each in its own group with --merge-partitions.");
        }
        else if (!sample.IsTopic && plans.Exists(plan => plan.Options.TimeField is not null))
        {
            Remarks.Add("A file cannot show how its topic is partitioned. Unless that is by the key, add "
                + "'merge-partitions: true'.");
        }

        if (plans.Exists(plan => plan.Options.TimeField?.StartsWith("payload.", StringComparison.Ordinal) == true)
            && sample.Records[0].Value.AsSpan().IndexOf("\"tstype\":"u8) >= 0)
        {
            Remarks.Add("These records are in kcat's envelope, and those of the topic are not. For the topic, run "
                + "'ldof tune --topic NAME' with no file.");
        }
    }

    public bool Merges { get; }

    /// <summary>For the head of the config.</summary>
    public List<string> Remarks { get; } = [];
}
