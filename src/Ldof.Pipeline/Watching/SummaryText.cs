using System.Globalization;
using Ldof.Core;
using Ldof.Core.Batches;

namespace Ldof.Pipeline.Watching;

/// <summary>Counts in words, the same in a log and on a terminal.</summary>
internal static class SummaryText
{
    private const int TellingEvents = 20;

    private static readonly (Counted What, string Words)[] Steps =
    [
        (Counted.Unscored, "unscored while warming up"),
        (Counted.Unreached, "not reached by a slide"),
        (Counted.Pruned, "pruned below 1/2"),
        (Counted.UnderThreshold, "under the threshold"),
        (Counted.SetAside, "set aside by direction or size"),
        (Counted.Outranked, "outside the top"),
        (Counted.Quiet, "before --quiet-before"),
        (Counted.TooBrief, "too brief for --for"),
        (Counted.Ongoing, "within an incident"),
        (Counted.Suppressed, "held back by the cooldown"),
    ];

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Funnel(Counters counters)
    {
        if (counters[Counted.Compared] > 0 && counters[Counted.Aggregated] + counters[Counted.Alerts] == 0
            && Steps.All(step => counters[step.What] == 0))
        {
            var learned = string.Create(CultureInfo.InvariantCulture, $"{counters[Counted.Learned]:N0}");
            return $"Read {Count(counters.Valid, "event")}: {BeforeScoring(counters)}{learned} only learned from, "
                + $"{Count(counters[Counted.NewValues], "new value")}.{OtherMessages(counters, Counted.NewValues)}";
        }

        var steps = Steps.Where(step => counters[step.What] > 0 || step.What == Counted.Pruned)
            .Select(step => string.Create(CultureInfo.InvariantCulture, $"{counters[step.What]:N0} {step.Words}, "));
        return $"Read {Count(counters.Valid, "event")}: {BeforeScoring(counters)}"
            + $"{string.Concat(steps)}{Count(counters[Counted.Alerts], "alert")}.{OtherMessages(counters)}";
    }

    /// <summary>Why <c>--new</c> stays quiet, if that is not for lack of news; else null.</summary>
    public static string? NewValueWarning(Counters counters, DetectorOptions options) => options.New switch
    {
        null => null,
        var expression when counters[Counted.AlwaysNew] is > 0 and var muted =>
            $"--new {SafeText.Quote(expression)} is new so often that {Count(muted, "value")} went unreported. Use a "
            + "field with fewer values, or mask its ids with pattern().",
        var expression when counters[Counted.Compared] == 0
            && counters[Counted.Events] + counters[Counted.Aggregated] >= TellingEvents =>
            $"--new {SafeText.Quote(expression)} has had no value in any record. Check the names of its fields.",
        _ => null,
    };

    /// <summary>What is not watched for lack of room; null if all is.</summary>
    public static string? RoomWarning(Counters counters, DetectorOptions options)
    {
        var (shed, unwatched) = (counters[Counted.Shed], counters[Counted.Unwatched]);
        var evicted = counters[Counted.Evictions];
        return shed + unwatched > 0
            ? $"Memory is full, so not every key is watched: {Count(shed, "key")} with the fewest events made way, "
                + $"and {Count(unwatched, "event")} of new keys went unread. The last was "
                + $"{SafeText.Quote(counters.UnwatchedKey ?? "")}. Allow more memory, add workers, forget old keys "
                + "with --retire, or choose a --key with fewer values."
            : evicted == 0 ? null
            : options.KeyFields is []
            ? $"Started afresh {Count(evicted, "time")}, as the number of features changed. Leave an array whose "
                + "length varies out of --features."
            : $"Forgot {Count(evicted, "key")} to stay within --max-keys {options.MaxKeys}.";
    }

    private static string OtherMessages(Counters counters, Counted? except = null)
    {
        (Counted What, string Noun)[] kinds =
        [
            (Counted.Delayed, "delayed alert"), (Counted.NewValues, "new value"), (Counted.Silences, "silence"),
            (Counted.Resolved, "resolution"),
        ];
        var sent = kinds.Where(kind => kind.What != except && counters[kind.What] > 0)
            .Select(kind => Count(counters[kind.What], kind.Noun));
        return string.Join(" and ", sent) is { Length: > 0 } text ? $" Also {text}." : "";
    }

    private static string BeforeScoring(Counters counters)
    {
        string Part(Counted what, string words) =>
            counters[what] == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $"{counters[what]:N0} {words}");

        var intervals = Count(counters[Counted.Intervals], "interval");
        return Part(Counted.Filtered, "filtered out, ") + Part(Counted.Late, "late, ")
            + Part(Counted.Unwatched, "not watched for lack of memory, ")
            + Part(Counted.Aggregated, $"aggregated. Closed {intervals}: ");
    }
}
