using Ldof.Formats.Files;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>What people usually mean by a field's name. Where several fields fit, the earlier word wins.</summary>
internal static class FieldNames
{
    /// <summary>What sends a series, or serves a request.</summary>
    public static readonly string[] Sources =
    [
        "service", "table", "app", "application", "sensor", "device", "machine", "host", "hostname", "instance", "node",
        "site", "station", "source",
    ];

    /// <summary>Which measurement a record holds.</summary>
    public static readonly string[] Kinds = ["measurement", "metric", "name", "type", "kind"];

    /// <summary>Who acts, of whom there are many.</summary>
    public static readonly string[] Actors = ["card", "account", "user", "customer", "client", "ip", "addr"];

    public static readonly string[] Targets = ["path", "uri", "url", "endpoint", "route"];
    public static readonly string[] Durations =
        ["duration", "latency", "elapsed", "time", "ms", "rtt", "took", "taken"];
    public static readonly string[] Amounts = ["amount", "total", "revenue", "price", "cost"];
    public static readonly string[] Categories = ["country", "currency", "channel", "city", "region"];
    public static readonly string[] Levels = ["level", "severity", "loglevel", "levelname", "lvl", "priority"];
    public static readonly string[] Messages = ["message", "msg", "log", "body", "content", "text", "line"];

    private static readonly string[] Codes =
    [
        "port", "mcc", "status", "code", "zip", "postcode", "partition", "offset", "broker", "specversion",
        "pid", "lsn", "flags", "temporality",
    ];

    private static readonly string[] Verdicts = ["fraud", "fraudulent", "anomaly", "anomalous", "outlier", "attack"];
    private static readonly string[] Counts = ["total", "count", "sum", "bucket", "bytes", "packets", "requests"];

    private static readonly string[] Fillings =
        ["used", "usage", "free", "avail", "available", "size", "percent", "memory", "mem", "uptime", "lag", "length"];

    private static readonly string[] Faults = ["error", "errors", "err", "failures", "failed", "drop", "dropped"];

    /// <summary>A name's last word, or the one before: service.name is about a service.</summary>
    public static string SubjectOf(string field) => FieldRoles.WordsOf(field) switch
    {
        [.., var subject, "id" or "name"] when Sources.Contains(subject) || Actors.Contains(subject) => subject,
        [.., "orig" or "resp", "p"] => "port",
        [.., "orig", "h"] => "ip",
        [.., "severity" or "level", "text" or "label" or "name"] => "level",
        [.., var last] => last,
        _ => "",
    };

    /// <summary>The columns about one of these subjects, best first.</summary>
    public static IEnumerable<FieldColumn> About(this IEnumerable<FieldColumn> columns, string[] subjects) =>
        from column in columns
        let rank = Array.IndexOf(subjects, SubjectOf(column.Name))
        where rank >= 0
        orderby rank, column.Present descending
        select column;

    /// <summary>What a field of numbers is if it measures nothing, such as "an id"; else null.</summary>
    public static string? RoleOf(string field, bool isWhole) => FieldRoles.ByName(field, isWhole)
        ?? (isWhole && Codes.Contains(SubjectOf(field)) ? "a code" : null)
        ?? (isWhole && Verdicts.Contains(SubjectOf(field)) ? "a label" : null);

    public static bool SoundsCounted(string name) => FieldRoles.WordsOf(name).Any(Counts.Contains);

    /// <summary>These may rise for long, as on a disk that fills, and are no counters for that.</summary>
    public static bool SoundsLikeLevel(string name) => FieldRoles.WordsOf(name).Any(Fillings.Contains);

    public static bool SoundsLikeFault(string name) => FieldRoles.WordsOf(name).Any(Faults.Contains);
}
