using System.IO.Hashing;
using System.Text;
using Ldof.Core.Options;

namespace Ldof.Core.State;

/// <summary>
/// The settings that a checkpoint was made under, by option name. One that is missing has its default, so state from
/// before an option existed still fits.
/// </summary>
internal static class SavedSettings
{
    private const int LongestValue = 120;

    private static readonly Dictionary<string, DetectorOption> Options =
        DetectorOption.All.Where(option => option.Declared.Scope != OptionScope.Files).ToDictionary(each => each.Name);

    public static Dictionary<string, string> Of(DetectorDefinition detector)
    {
        var settings = Options.Values.Select(option => (option.Name, Text: Shorten(option.TextIn(detector.Options))));

        // Keys have clocks only if some option goes by time, which may be one that otherwise keeps the state.
        return settings.Append((Name: "event-time", Text: detector.TimeScale is null ? "" : "used"))
            .Where(setting => setting.Text.Length > 0)
            .ToDictionary();
    }

    public static bool KeepWindows(
        IReadOnlyDictionary<string, string> saved, IReadOnlyDictionary<string, string> now) =>
        Changed(saved, now).All(name => Options.GetValueOrDefault(name) is { Declared.KeepsState: true });

    /// <summary>Such as "k from 50 to 30"; empty when nothing has changed.</summary>
    public static string Changes(IReadOnlyDictionary<string, string> saved, IReadOnlyDictionary<string, string> now) =>
        string.Join(", ", Changed(saved, now).Select(name => $"{name} from {In(saved, name)} to {In(now, name)}"));

    private static IEnumerable<string> Changed(
        IReadOnlyDictionary<string, string> saved, IReadOnlyDictionary<string, string> now) =>
        saved.Keys.Union(now.Keys).Where(name => In(saved, name) != In(now, name));

    private static string In(IReadOnlyDictionary<string, string> settings, string name) =>
        settings.GetValueOrDefault(name)
        ?? (Options.GetValueOrDefault(name)?.DefaultText is { Length: > 0 } usual ? usual : "none");

    /// <summary>A long list of features ends in its hash, as every checkpoint repeats it.</summary>
    private static string Shorten(string text) => text.Length <= LongestValue
        ? text
        : $"{string.Concat(text.EnumerateRunes().Take(40))}...{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text)):x16}";
}
