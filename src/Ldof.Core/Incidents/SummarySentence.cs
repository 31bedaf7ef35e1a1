using System.Globalization;

namespace Ldof.Core.Incidents;

/// <summary>Says what a message is about in one sentence, in the user's units.</summary>
internal static class SummarySentence
{
    private const int LongestName = 100;
    private const string LateRecords =
        ". Its records are arriving late, and are not counted: to wait longer, raise --grace";

    /// <param name="others">How many more features have a part in it.</param>
    /// <param name="since">When it began, if that was before this event.</param>
    public static string Firing(string feature, string? key, Alarm alarm, bool isSmoothed, int others, DateTime? since)
    {
        var lead = alarm.Lead;
        return $"{Subject(feature, key)} {lead.Check.Describe(lead, Wording.For(lead, isSmoothed))}"
            + others switch
            {
                0 => "",
                1 => ", and 1 other feature is unusual",
                _ => $", and {others} other features are unusual",
            }
            + since?.ToString("', since 'yyyy-MM-dd HH:mm:ss' UTC'", CultureInfo.InvariantCulture)
            + (alarm.Headlines.HasFlag(Headlines.LateRecords) ? LateRecords : "");
    }

    public static string Resolved(string feature, string? key, Resolution resolution)
    {
        var (lead, subject) = (resolution.Lead, Subject(feature, key));
        var words = Wording.For(lead);
        var lasted = resolution.Lasted is { IsTime: true, Amount: var ticks }
            ? Wording.Duration(TimeSpan.FromTicks(ticks))
            : $"{resolution.Lasted.Amount} event{(resolution.Lasted.Amount == 1 ? "" : "s")}";
        var farthest = resolution.Farthest;
        var reached = Wording.Number(farthest.Value, farthest.Size);
        var course = farthest.Sign == 0
            ? $"after {lasted}"
            : $"after {lasted} in which it {(farthest.Sign > 0 ? "rose" : "fell")} to {reached}";
        return resolution.Outcome switch
        {
            IncidentOutcome.Recovered => $"{subject} is back to normal, at {words.Value}, {course}",
            IncidentOutcome.NewNormal =>
                $"{subject} {lead.Check.DescribeSettled(words)}, which now counts as normal, {course}",
            _ when resolution.HasStopped => $"{subject} is no longer reported, as its key has stopped, {course}",
            _ => $"{subject} is no longer watched, as its key was forgotten, {course}",
        };
    }

    /// <param name="outcome">Null while it lasts.</param>
    public static string Silence(string subject, TimeSpan length, IncidentOutcome? outcome) => outcome switch
    {
        null => $"{Short(subject)} has sent nothing for {Wording.Duration(length)}",
        IncidentOutcome.Recovered => $"{Short(subject)} is sending again",
        _ => $"{Short(subject)} is no longer watched, as it was forgotten",
    };

    public static string New(string expression, string? key, string value) =>
        $"{Subject(expression, key)} has a new value: '{SafeText.ForTerminal(Short(value, 2 * LongestName))}'";

    /// <param name="feature">Null for a silence.</param>
    public static string Abandoned(string? feature, string? key) =>
        $"{(feature is null ? $"The silence of {Short(key ?? "the partition")}" : Subject(feature, key))} is no longer "
        + "followed, as its detector was removed, changed or rebuilt";

    private static string Subject(string feature, string? key) =>
        key is null ? Short(feature) : $"{Short(feature)} on {Short(key)}";

    private static string Short(string name, int longest = LongestName) =>
        name.Length <= longest ? name : $"{string.Concat(name.EnumerateRunes().Take(longest))}…";
}
