using System.Globalization;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>How logs spell their levels.</summary>
internal static class LogLevels
{
    private static readonly string[] Errors =
        ["error", "err", "crit", "critical", "alert", "emerg", "emergency", "fatal", "severe", "panic"];

    private static readonly string[] Others =
        ["trace", "debug", "verbose", "fine", "info", "information", "informational", "notice", "warn", "warning"];

    /// <summary>
    /// A condition for an error or worse, also in words that the sample does not have yet. Null if it holds no levels.
    /// </summary>
    public static string? IsError(FieldColumn level)
    {
        var known = level.Values.Where(value => Errors.Concat(Others).Contains(value.ToLowerInvariant())).ToList();
        if (known.Count > 0)
        {
            Func<string, string>[] cases =
                [word => word, word => word.ToUpperInvariant(), CultureInfo.InvariantCulture.TextInfo.ToTitleCase];
            var spellings = cases.Where(spell => known.Exists(value => spell(value.ToLowerInvariant()) == value))
                .DefaultIfEmpty(cases[0])
                .SelectMany(Errors.Select);
            return $"{level.Reference} in ({string.Join(", ", spellings.Select(FieldColumn.Literal))})";
        }

        // Android and Go's glog write a letter, Pino and Bunyan tens, and syslog counts down from 7. A tank has a
        // level too, so numbers count only where they are just these.
        return level.Values switch
        {
            var all when all.Contains("I") && all.All(value => value.Length == 1) => $"{level.Reference} in ('E', 'F')",
            var all when all.Contains("30") && all.All(value => value is [>= '1' and <= '6', '0']) =>
                $"{level.Reference} >= 50",
            var all when all.Contains("6") && all.All(value => value is [>= '0' and <= '7'])
                && FieldNames.SubjectOf(level.Name) != "level" => $"{level.Reference} <= 3",
            _ => null,
        };
    }
}
