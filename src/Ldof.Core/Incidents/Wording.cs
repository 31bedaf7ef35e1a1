using System.Globalization;

namespace Ldof.Core.Incidents;

/// <summary>The parts of a sentence that every check words alike.</summary>
/// <param name="Is">The verb before the value: "is", or for a running mean "averages".</param>
internal readonly record struct Wording(string Is, string Value, string Expected)
{
    public static Wording For(in Departure departure, bool isSmoothed = false) => new(
        isSmoothed ? "averages" : "is",
        Number(departure.Value, departure.Size),
        Number(departure.Expected, departure.Size));

    public static string Exact(double number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Rough(double number) => Exact(Math.Round(number, number < 10 ? 1 : 0));

    public static string Duration(TimeSpan length) => length switch
    {
        { TotalDays: >= 2 } => $"{(long)length.TotalDays} days",
        { TotalHours: >= 2 } => $"{(long)length.TotalHours} hours",
        { TotalMinutes: >= 2 } => $"{(long)length.TotalMinutes} minutes",
        { TotalSeconds: >= 2 } => $"{(long)length.TotalSeconds} seconds",
        _ => $"{(long)length.TotalMilliseconds} ms",
    };

    /// <summary>With three digits, or as many as show the gap, also for values like 1700000000.1.</summary>
    public static string Number(double number, double gap)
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
