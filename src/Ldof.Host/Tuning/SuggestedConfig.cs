using System.Text.RegularExpressions;
using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Commands;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;

namespace Ldof.Host.Tuning;

/// <summary>The YAML file that <c>tune</c> prints: its choices, and the given options that a worker takes.</summary>
internal static partial class SuggestedConfig
{
    private static readonly string[] Chosen =
    [
        nameof(DetectorOptions.K), nameof(DetectorOptions.Window), nameof(DetectorOptions.Top),
        nameof(DetectorOptions.MinScore),
    ];

    public static string Write(SettingValues given, DetectorOptions options, double? dimension)
    {
        var chosen = DetectorOption.All.Where(option => Chosen.Contains(option.PropertyName)).ToDictionary(
            option => DetectionSettings.Of(option.PropertyName),
            option => (IReadOnlyList<string>)[option.TextIn(options)]);
        chosen[DetectionSettings.Of(nameof(options.Features))] = options.Features;
        var lines = from setting in RunCommand.Spec.Settings
                    let items = chosen.GetValueOrDefault(setting) ?? given.List(setting)
                    where items.Count > 0 && setting != CommonSettings.LogLevel && setting != DetectionSettings.Detector
                    let text = string.Join(", ", items.Select(Scalar))
                    select $"{setting.Name}: {(setting.TakesSeveral ? $"[{text}]" : text)}\n";
        var topic = given.Has(KafkaSettings.Topic) ? "" : " --topic NAME";
        var basis = dimension is null ? "" : $", for an intrinsic dimension of about {dimension:0.0}";
        return $"# From ldof tune{basis}.\n# Use it as: ldof run --config THIS_FILE{topic}\n{string.Concat(lines)}";
    }

    /// <summary>YAML reads the escapes that keep a name from acting on a terminal.</summary>
    private static string Scalar(string text) => Plain().IsMatch(text)
        ? text
        : $"\"{SafeText.ForTerminal(text.Replace("\\", "\\\\").Replace("\"", "\\\""))}\"";

    [GeneratedRegex(@"\A(?!null\z)[A-Za-z0-9_][A-Za-z0-9_.-]*\z")]
    private static partial Regex Plain();
}
