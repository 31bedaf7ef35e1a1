namespace Ldof.Core;

/// <summary>
/// With the events themselves, all that decides which of them alert. Each property means what the <c>ldof</c> flag of
/// the same name does.
/// </summary>
public sealed record DetectorOptions
{
    /// <summary>Tells this detector's alerts from others'. Letters, digits, dots, dashes and underscores.</summary>
    public string? Name { get; init; }

    /// <summary>The names of an event's numbers, in order. Without them, alerts say x0, x1 and so on.</summary>
    [Option(
        "features",
        "The numbers to watch, such as temp,motor.rpm,embedding[*]. A file defaults to its numeric columns",
        Placeholder = "A,B", Scope = OptionScope.Records)]
    public IReadOnlyList<string> Features { get; init; } = [];

    /// <summary>Features that are worked out from fields, each as <c>NAME=EXPRESSION</c>.</summary>
    [Option(
        "compute", "A feature worked out from fields, such as 'rps=rate(requests)' or 'errors=avg(status >= 500)'",
        Placeholder = "NAME=EXPR", KeepsCommas = true, IsInput = true)]
    public IReadOnlyList<string> Compute { get; init; } = [];

    /// <summary>An expression. An event for which it is not true only tells the time.</summary>
    [Option(
        "where", "Watch only the records for which this is true, such as \"name = 'cpu'\"", Placeholder = "EXPR",
        IsInput = true)]
    public string? Where { get; init; }

    /// <summary>An expression. A value of it that its key has not had before alerts, once.</summary>
    [Option(
        "new", "Alert once on a value that the key has not had before, such as 'pattern(message)'",
        Placeholder = "EXPR", Scope = OptionScope.Streams, KeepsState = true, IsInput = true)]
    public string? New { get; init; }

    [Option(
        "format", "What records are, if not JSON or rows. With a metric format, time, key and feature need no option",
        Placeholder = "influx|otlp|prometheus|collectd|text", Scope = OptionScope.Records)]
    internal string? Format { get; init; }

    [Option(
        "parse", "Take a line of text apart by this regular expression, whose named groups become fields",
        Placeholder = "REGEX", Scope = OptionScope.Records)]
    internal string? Parse { get; init; }

    [Option(
        "unnest", "Make an event of each element of this array. Repeat it for an array inside",
        Placeholder = "PATH", Scope = OptionScope.Records)]
    internal IReadOnlyList<string> Unnest { get; init; } = [];

    [Option(
        "merge-partitions", "For a topic that is not partitioned by the key: one worker reads it all, in time order",
        Scope = OptionScope.Streams, IsInput = true)]
    internal bool MergePartitions { get; init; }

    /// <summary>Sums up each key's events into one point for each interval of this length.</summary>
    [Option(
        "every", "Sum up each key's records into one point for each interval of this length, such as 1m",
        IsInput = true)]
    public TimeSpan? Every { get; init; }

    /// <summary>How long an interval waits past its end for late events. Null is 10 seconds.</summary>
    [Option(
        "grace", "How long an interval waits past its end, and a merge for an idle partition [default: 10s]",
        KeepsState = true, IsInput = true)]
    public TimeSpan? Grace { get; init; }

    /// <summary>Judges each key against the others: <c>all</c>, or those that agree on a field.</summary>
    [Option(
        "peers", "Judge each key against all others, or against those that agree on this field",
        Placeholder = "all|FIELD", Scope = OptionScope.Streams, IsInput = true)]
    public string? Peers { get; init; }

    /// <summary>The IANA zone in which days and weeks are counted. Null is UTC.</summary>
    [Option(
        "timezone", "The zone of the monitor's days and of hour() and weekday(), such as Europe/Berlin [default: UTC]",
        Placeholder = "ZONE", IsInput = true)]
    public string? TimeZone { get; init; }

    [Option(
        "key", "Each value of this field, or of several, has its own window. @key is the Kafka record's key",
        Placeholder = "FIELD", Scope = OptionScope.Records)]
    internal IReadOnlyList<string> KeyFields { get; init; } = [];

    [Option(
        "time", "The event's time, or two fields as date,time. Kafka records default to their timestamp",
        Placeholder = "FIELD", Scope = OptionScope.Records)]
    internal string? TimeField { get; init; }

    [Option(
        "time-format", "dmy, mdy, seconds, milliseconds, excel, or a pattern such as 'dd/MM/yyyy HH:mm'",
        Placeholder = "FORMAT", Scope = OptionScope.Records)]
    internal string? TimeFormat { get; init; }

    /// <summary>What a missing value, given as NaN, means.</summary>
    [Option("missing", "What a missing feature means", Scope = OptionScope.Records)]
    public MissingPolicy Missing { get; init; } = MissingPolicy.Reject;

    [Option(
        "label", "A field that is 1 for anomalies, used only to report accuracy",
        Placeholder = "FIELD", Scope = OptionScope.Files)]
    internal string? LabelField { get; init; }

    /// <summary>The events that a new one is compared with: its key's last so many, or those of a time.</summary>
    [Option(
        "window", "A key's last N events, or those of a time such as 15m",
        Max = Limits.Window, Scope = OptionScope.Streams, IsAlwaysShown = true)]
    public CountOrDuration Window { get; init; } = CountOrDuration.Events(1000);

    /// <summary>How many neighbours an event is compared with.</summary>
    [Option("k", "How many neighbours an event is compared with", Min = 2, Max = Limits.K, IsAlwaysShown = true)]
    public int K { get; init; } = 50;

    /// <summary>An event alerts only if its score is among this many highest of its window or set.</summary>
    [Option(
        "top", "Alert on the highest N scores of a window or file [default: 5; score: 10]",
        Min = 1, KeepsState = true, IsAlwaysShown = true)]
    public int Top { get; init; } = 5;

    /// <summary>The lowest score that alerts.</summary>
    [Option(
        "min-score", "The lowest score that alerts [default: 1.5; score: 0.5]",
        Placeholder = "SCORE", KeepsState = true, IsAlwaysShown = true)]
    public double MinScore { get; init; } = 1.5;

    /// <summary>How features are made comparable.</summary>
    [Option("scale", "How features are made comparable", IsAlwaysShown = true)]
    public ScaleKind Scale { get; init; } = ScaleKind.Robust;

    /// <summary>How far apart two points are.</summary>
    [Option("distance", "mahalanobis is for score and --slide", IsAlwaysShown = true)]
    public DistanceKind Distance { get; init; } = DistanceKind.Squared;

    /// <summary>How a score follows from the neighbours.</summary>
    [Option(
        "method", "blend adds neighbour distance; knn and lof are for score and --slide; monitor is for streams",
        IsAlwaysShown = true)]
    public ScoreMethod Method { get; init; } = ScoreMethod.Ldof;

    /// <summary>Over about how many events each feature is averaged before it is scored.</summary>
    [Option(
        "smooth",
        "Score each feature's running mean over about N events, so a lasting change counts for more than noise",
        Min = 1, Max = 250)]
    public int Smooth { get; init; } = 1;

    /// <summary>How many of a key's last events are scored together, as one shape.</summary>
    [Option("shingle", "Score a key's last N events together, as one shape", Min = 1, Max = Limits.Features)]
    public int Shingle { get; init; } = 1;

    /// <summary>For how long a key's alerts are held back after one is sent, unless one scores double.</summary>
    [Option(
        "cooldown", "After an alert, hold back its key's others for so long, unless one scores double",
        Scope = OptionScope.Streams, KeepsState = true)]
    public CountOrDuration? Cooldown { get; init; }

    /// <summary>Which departures count: up, down or both, for all features or as <c>errors=up</c>.</summary>
    [Option(
        "direction", "Count only departures that go up or down. For one feature: errors=up",
        Placeholder = "up|down|both", Scope = OptionScope.Streams, KeepsState = true)]
    public IReadOnlyList<string> Direction { get; init; } = [];

    /// <summary>The least departure that counts, as 5 or 20%, for all features or as <c>latency=50</c>.</summary>
    [Option(
        "min-change", "Count only departures from the expected value of at least this. For one feature: latency=50",
        Placeholder = "N|N%", Scope = OptionScope.Streams, KeepsState = true)]
    public IReadOnlyList<string> MinChange { get; init; } = [];

    /// <summary>Whether a key's alerts are gathered into incidents, which open, bring news and resolve.</summary>
    [Option(
        "incidents", "Alert once when a key's trouble starts, again only for news, and say when it is over",
        Scope = OptionScope.Streams, KeepsState = true)]
    public bool Incidents { get; init; }

    /// <summary>For how long, or how many events, a departure must last before its incident opens.</summary>
    [Option(
        "for", "Open an incident only once its departure has lasted so long, such as 5m",
        Scope = OptionScope.Streams, KeepsState = true)]
    public CountOrDuration? For { get; init; }

    /// <summary>Values that features must not reach under the monitor, as <c>used_percent=100</c>.</summary>
    [Option(
        "limit", "Under the monitor, alert when a feature is heading for this value, such as used_percent=100",
        Placeholder = "FEATURE=N", Scope = OptionScope.Streams, KeepsState = true)]
    public IReadOnlyList<string> Limit { get; init; } = [];

    /// <summary>How soon a feature must be due to reach its limit. Null is a day.</summary>
    [Option(
        "horizon", "How soon a feature must be due to reach its --limit [default: 1d]",
        Scope = OptionScope.Streams, KeepsState = true)]
    public TimeSpan? Horizon { get; init; }

    /// <summary>
    /// Earlier events are learned from and send nothing, but for an incident that is still open then.
    /// </summary>
    [Option(
        "quiet-before", "Only learn from events before this time, such as 2026-03-09T08:00:00Z",
        Scope = OptionScope.Streams, KeepsState = true)]
    public DateTimeOffset? QuietBefore { get; init; }

    /// <summary>
    /// For how long a key may send nothing, by the times of the other events, before it is forgotten.
    /// </summary>
    [Option(
        "retire", "Forget a key that has sent nothing for this long, such as 6h",
        Scope = OptionScope.Streams, KeepsState = true)]
    public TimeSpan? Retire { get; init; }

    /// <summary>For how long a key may send nothing, by the times of the other events, before it is reported.</summary>
    [Option(
        "silence", "Alert when a key has sent nothing for this long, such as 10m",
        Scope = OptionScope.Streams, KeepsState = true)]
    public TimeSpan? Silence { get; init; }

    /// <summary>Until a key has had this many events, its threshold is raised in proportion.</summary>
    [Option(
        "warm-up", "Raise the threshold for a key's first N events, while most values are still new to it",
        Scope = OptionScope.Streams, KeepsState = true)]
    public int WarmUp { get; init; }

    /// <summary>Scores the whole window this often, in place of each event as it arrives.</summary>
    [Option(
        "slide", "Score the whole window this often, in place of each event as it arrives",
        Scope = OptionScope.Streams)]
    public CountOrDuration? Slide { get; init; }

    /// <summary>The most events in a window by time.</summary>
    [Option(
        "max-window", "The most events in a time window", Min = 3, Max = Limits.Window, Scope = OptionScope.Streams)]
    public int MaxWindow { get; init; } = 100_000;

    /// <summary>The most keys that have a window. Beyond it, idle keys are forgotten.</summary>
    [Option(
        "max-keys", "The most windows in a partition or file",
        Min = 1, Max = Limits.Keys, Scope = OptionScope.Streams, KeepsState = true)]
    public int MaxKeys { get; init; } = 100_000;

    /// <summary>Whether its messages have a status, a reason, a severity and a summary.</summary>
    internal bool HasSummaries =>
        Method == ScoreMethod.Monitor || Incidents || Silence is not null || Peers is not null || New is not null;

    /// <summary>Whether one record may hold several events.</summary>
    internal bool HasElements => Unnest.Count > 0 || Format is not null;

    /// <summary>Plain and computed features, of which a whole array or object counts as one.</summary>
    internal int NamedFeatures => Features.Count + Compute.Count;

    /// <summary>Whether it says what to watch, so that no feature is chosen or asked for.</summary>
    internal bool NamesWatched => NamedFeatures > 0 || New is not null;
}
