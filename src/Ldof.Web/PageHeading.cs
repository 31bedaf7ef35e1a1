using Ldof.Core;
using Ldof.Core.Options;

namespace Ldof.Web;

/// <summary>What a page or a report is about.</summary>
/// <param name="Title">The topics, or the file's name.</param>
/// <param name="Settings">Names and values to show. Never a secret.</param>
/// <param name="MinScore">The lowest score that can alert.</param>
/// <param name="Detector">Its name, if it has one.</param>
internal sealed record PageHeading(
    string Title, IReadOnlyList<KeyValuePair<string, string>> Settings, double MinScore, string? Detector = null)
{
    /// <summary>There may be thousands of features.</summary>
    private const int LongestValue = 500;

    public static PageHeading Of(string title, DetectorDefinition detector, bool isStream)
    {
        var settings =
            from option in DetectorOption.All
            where isStream || option.Declared.Scope != OptionScope.Streams
            where detector.Options.Method != ScoreMethod.Monitor || option.PropertyName != nameof(DetectorOptions.Top)
            let text = option.TextIn(detector.Options)
            where text != option.DefaultText || option.Declared.IsAlwaysShown
            select KeyValuePair.Create(option.Name, text.Length > LongestValue ? text[..LongestValue] + "…" : text);
        return new PageHeading(title, [.. settings], detector.Options.MinScore, detector.Name);
    }
}
