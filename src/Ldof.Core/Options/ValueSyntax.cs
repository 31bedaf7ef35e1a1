using System.Globalization;

namespace Ldof.Core.Options;

/// <summary>
/// How each type of value is written. A parser throws a <see cref="FormatException"/> that says what the text must be.
/// </summary>
internal static class ValueSyntax
{
    /// <summary>The placeholder and the parser for an option's type. A list has those of its items.</summary>
    public static (string Placeholder, Func<string, object?> Parse) Of(Type type, OptionAttribute option) => type switch
    {
        _ when type == typeof(string) || type == typeof(IReadOnlyList<string>) => ("TEXT", text => text),
        _ when type == typeof(bool) => ("", text => Switch(text)),
        _ when type == typeof(int) => ("N", text => Whole(text, option.Min, option.Max)),
        _ when type == typeof(double) => ("N", text => Number(text)),
        _ when type == typeof(CountOrDuration) => ("N|TIME", text => CountOrTime(text, option.Max, orElse: "")),
        _ when type == typeof(CountOrDuration?) =>
            ("N|TIME", text => IsOff(text) ? null : CountOrTime(text, option.Max, orElse: "off, ")),
        _ when type == typeof(TimeSpan?) => ("TIME", text => text is "off" or "none" ? null : Duration(text)),
        _ when type == typeof(DateTimeOffset?) => ("DATE", text => IsOff(text) ? null : Moment(text)),
        { IsEnum: true } => (string.Join('|', Choices(type)), text => Choice(text, type)),
        _ => throw new NotSupportedException($"{type} has no syntax."),
    };

    /// <summary>Empty for a value that is not set.</summary>
    public static string Write(object? value) => value switch
    {
        IReadOnlyList<string> items => string.Join(',', items),
        TimeSpan span => CountOrDuration.Time(span).ToString(),
        DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFZ", CultureInfo.InvariantCulture),
        bool isOn => isOn ? "true" : "",
        Enum choice => choice.ToString().ToLowerInvariant(),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    public static bool Switch(string text) => text.ToLowerInvariant() switch
    {
        "true" or "1" or "yes" or "on" => true,
        "false" or "0" or "no" or "off" => false,
        _ => throw new FormatException("true or false"),
    };

    public static int Whole(string text, int least, int most) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw new FormatException($"a whole number from {least} to {most}");

    public static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && number is >= 0 and <= double.MaxValue
            ? number
            : throw new FormatException("a number that is not negative, such as 1.5");

    public static string[] Choices(Type type) => Array.ConvertAll(Enum.GetNames(type), name => name.ToLowerInvariant());

    public static object Choice(string text, Type type) =>
        Choices(type).Contains(text, StringComparer.OrdinalIgnoreCase)
        ? Enum.Parse(type, text, ignoreCase: true)
        : throw new FormatException($"one of {string.Join(", ", Choices(type))}");

    private static TimeSpan Duration(string text) =>
        CountOrDuration.Parse(text) is { } time && (time.IsTime || time.Amount == 0)
            ? TimeSpan.FromTicks(time.Amount)
            : throw new FormatException("a time such as 500ms, 30s, 15m, 2h or 7d");

    /// <summary>
    /// In ISO 8601 only, as other orders of day and month would be a guess. With no zone it is in UTC.
    /// </summary>
    private static DateTimeOffset Moment(string text) =>
        text is [_, _, _, _, '-', ..]
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : throw new FormatException("off, or a date and time such as 2026-03-09T08:00:00Z");

    private static bool IsOff(string text) => text is "off" or "none" or "0";

    private static CountOrDuration CountOrTime(string text, int mostEvents, string orElse) =>
        CountOrDuration.Parse(text) is { Amount: > 0 } length && (length.IsTime || length.Amount <= mostEvents)
            ? length
            : throw new FormatException(
                $"{orElse}a number of events from 1 to {mostEvents}, or a time such as 500ms, 30s, 15m, 2h or 7d");
}
