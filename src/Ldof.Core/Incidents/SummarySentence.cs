using System.Globalization;

namespace Ldof.Core.Incidents;

/// <summary>Says what a message is about in one sentence, in the user's units.</summary>
internal static class SummarySentence
{
    private const int LongestName = 100;

    /// <param name="others">How many more features have a part in it.</param>
    public static string Firing(string feature, string? key, in Departure lead, bool isSmoothed, int others)
    {
        var sentence = $"{Subject(feature, key)} {lead.Check.Describe(lead, WordsFor(lead, isSmoothed))}";
        return others switch
        {
            0 => sentence,
            1 => $"{sentence}, and 1 other feature is unusual",
            _ => $"{sentence}, and {others} other features are unusual",
        };
    }

    public static string Resolved(string feature, string? key, Resolution resolution)
    {
        var subject = Subject(feature, key);
        var words = WordsFor(resolution.Lead, isSmoothed: false);
        return resolution.Outcome switch
        {
            IncidentOutcome.Recovered => $"{subject} is back to normal, at {words.Value}",
            IncidentOutcome.NewNormal =>
                $"{subject} {resolution.Lead.Check.DescribeSettled(words)}, which now counts as normal",
            _ => $"{subject} is no longer watched, as its key was forgotten",
        };
    }

    /// <param name="outcome">Null while it lasts.</param>
    public static string Silence(string subject, TimeSpan length, IncidentOutcome? outcome) => outcome switch
    {
        null => $"{Short(subject)} has sent nothing for {Duration(length)}",
        IncidentOutcome.Recovered => $"{Short(subject)} is sending again",
        _ => $"{Short(subject)} is no longer watched, as it was forgotten",
    };

    private static string Subject(string feature, string? key) =>
        key is null ? Short(feature) : $"{Short(feature)} on {Short(key)}";

    private static string Short(string name) =>
        name.Length <= LongestName ? name : $"{string.Concat(name.EnumerateRunes().Take(LongestName))}…";

    private static string Duration(TimeSpan length) => length switch
    {
        { TotalDays: >= 2 } => $"{(long)length.TotalDays} days",
        { TotalHours: >= 2 } => $"{(long)length.TotalHours} hours",
        { TotalMinutes: >= 2 } => $"{(long)length.TotalMinutes} minutes",
        { TotalSeconds: >= 2 } => $"{(long)length.TotalSeconds} seconds",
        _ => $"{(long)length.TotalMilliseconds} ms",
    };

    private static Wording WordsFor(in Departure departure, bool isSmoothed) => new(
        isSmoothed ? "averages" : "is",
        Number(departure.Value, departure.Size),
        Number(departure.Expected, departure.Size));

    /// <summary>With three digits, or as many as show the gap, also for values like 1700000000.1.</summary>
    private static string Number(double number, double gap)
    {
        const int Fewest = 3;
        const int Most = 15;
        var size = Math.Abs(number);
        var digits = 2;
        for (var reach = gap * 10; reach <= size && digits < Most; reach *= 10)
        {
            digits++;
        }

        var whole = size < 1e9 ? ((long)size).ToString(CultureInfo.InvariantCulture).Length : 0;
        digits = Math.Max(digits, Math.Max(Fewest, whole));
        var text = number.ToString($"G{digits}", CultureInfo.InvariantCulture);

        // Rounding may carry into one more digit, which would give 1E+03 for 999.7.
        var rounded = double.Parse(text, CultureInfo.InvariantCulture);
        return size < 1e9 ? rounded.ToString(CultureInfo.InvariantCulture) : text;
    }
}
