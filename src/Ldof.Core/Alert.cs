namespace Ldof.Core;

/// <summary>An event that does not belong, and why; or a silence, or the end of an incident.</summary>
public sealed record Alert
{
    internal Alert()
    {
    }

    /// <summary>The same for the same events, so that a repeat can be dropped. It is unique within a group.</summary>
    public string Id
    {
        get => field ?? (Detector is null ? $"{Source.Id}{IdSuffix}" : $"{Detector}/{Source.Id}{IdSuffix}");
        internal init;
    }

    /// <summary>The detector's name, if it has one.</summary>
    public string? Detector { get; internal init; }

    /// <summary>The event's place among all that the detector was given, from 0.</summary>
    public long Position => Source.Position;

    /// <summary>The event's key, if it has one.</summary>
    public string? Key { get; internal init; }

    /// <summary>The event's time in UTC, if it has one.</summary>
    public DateTime? Time { get; internal init; }

    /// <summary>Higher is stranger. Its scale depends on the method.</summary>
    public double Score { get; internal init; }

    /// <summary>1 for the highest score of its window or set.</summary>
    public int Rank { get; internal init; }

    /// <summary>The mean distance to its k nearest neighbours.</summary>
    public double KnnDistance { get; internal init; }

    /// <summary>The mean distance among those neighbours.</summary>
    public double InnerDistance { get; internal init; }

    /// <summary>How many neighbours it was compared with.</summary>
    public int K { get; internal init; }

    /// <summary>How many points it was scored among, itself included.</summary>
    public int WindowSize { get; internal init; }

    /// <summary>Alerts that a cooldown held back since the key's last one; null without a cooldown.</summary>
    public long? Suppressed { get; internal init; }

    /// <summary>What made it stand out, largest share first.</summary>
    public IReadOnlyList<AlertFeature> Features { get; internal init; } = [];

    /// <summary>Null unless the detector is the monitor, or tells of incidents or silences.</summary>
    public AlertStatus? Status { get; internal init; }

    /// <summary>The id of the alert that opened its incident, if it belongs to one.</summary>
    public string? Incident { get; internal init; }

    /// <summary>Set along with <see cref="Status"/>.</summary>
    public AlertReason? Reason { get; internal init; }

    /// <summary>Set along with <see cref="Status"/>.</summary>
    public AlertSeverity? Severity { get; internal init; }

    /// <summary>One sentence for a person. Set along with <see cref="Status"/>.</summary>
    public string? Summary { get; internal init; }

    /// <summary>When its departure began, in UTC, for an incident that was not announced at once.</summary>
    public DateTime? Since { get; internal init; }

    /// <summary>How its incident ended, if it resolves one.</summary>
    public IncidentOutcome? Outcome { get; internal init; }

    /// <summary>False for a resolution or an alert with no features, whose score and its terms are all 0.</summary>
    public bool HasScore => Status != AlertStatus.Resolved && Reason != AlertReason.Silence && Features.Count > 0;

    /// <summary>What up to three of its lead features did before it; empty if that is not known.</summary>
    public IReadOnlyList<FeatureHistory> History { get; internal init; } = [];

    /// <summary>The consumer group of the worker that sent it. Null from a file, and from the first releases.</summary>
    internal string? Group { get; init; }

    /// <summary>Only in a story's message: its incidents so far.</summary>
    internal int? Count { get; init; }

    /// <summary>Only in a story's message: its first few incidents, the likeliest origin first.</summary>
    internal IReadOnlyList<StoryMember>? Members { get; init; }

    /// <summary>Only in a story's message: its place on the page.</summary>
    internal string? Url { get; init; }

    internal RecordSource Source { get; init; }

    /// <summary>Tells it from other alerts with the same source.</summary>
    internal string? IdSuffix { get; init; }

    /// <summary>The event as UTF-8 JSON; null when it is too large to embed.</summary>
    internal byte[]? Event { get; init; }
}

/// <summary>One of an alert's numbers, in the units in which it was given.</summary>
public readonly record struct AlertFeature
{
    internal AlertFeature(string name, double value, double expected, double share)
    {
        Name = name;
        Value = value;
        Expected = expected;
        Share = share;
    }

    /// <summary>As in <see cref="DetectorOptions.Features"/>.</summary>
    public string Name { get; }

    /// <summary>The event's own value.</summary>
    public double Value { get; }

    /// <summary>With smoothing, the running mean that was scored, which is what to compare with the expected.</summary>
    public double? Smoothed { get; internal init; }

    /// <summary>The mean of the neighbours' values, or what the monitor took to be usual.</summary>
    public double Expected { get; }

    /// <summary>Its part in the distance to the neighbours. An alert's shares add up to 1.</summary>
    public double Share { get; }
}

/// <summary>The last values of one feature, oldest first. Its lists are equally long.</summary>
public sealed class FeatureHistory
{
    internal FeatureHistory(
        string name, IReadOnlyList<long> times, IReadOnlyList<double> values, IReadOnlyList<double?>? expected = null)
    {
        Name = name;
        Times = times;
        Values = values;
        Expected = expected;
    }

    /// <summary>As in <see cref="AlertFeature.Name"/>.</summary>
    public string Name { get; }

    /// <summary>In milliseconds since 1970.</summary>
    public IReadOnlyList<long> Times { get; }

    /// <summary>The feature's value at each time.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>What was expected at each time, where that is known.</summary>
    public IReadOnlyList<double?>? Expected { get; }
}
