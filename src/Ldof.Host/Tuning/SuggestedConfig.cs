using System.Text;
using System.Text.RegularExpressions;
using Ldof.Core;
using Ldof.Core.Expressions;
using Ldof.Core.Options;
using Ldof.Formats.Sources;
using Ldof.Host.Commands;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Tuning.Designing;

namespace Ldof.Host.Tuning;

/// <summary>The YAML file that <c>tune</c> prints: its choices, and the given options that a worker takes.</summary>
internal static partial class SuggestedConfig
{
    private const int Width = 80;

    private static readonly string[] Chosen =
    [
        nameof(DetectorOptions.K), nameof(DetectorOptions.Window), nameof(DetectorOptions.Top),
        nameof(DetectorOptions.MinScore), nameof(DetectorOptions.Features), nameof(DetectorOptions.TimeField),
        nameof(DetectorOptions.TimeFormat),
    ];

    /// <summary>A config is shared more freely than a password should be.</summary>
    private static readonly Setting[] LeftOut =
        [CommonSettings.LogLevel, DetectionSettings.Detector, KafkaSettings.Property, InputSettings.RegistryAuth];

    /// <summary>For one detector that the user has shaped, or that scores plain points.</summary>
    public static string Write(
        SettingValues given, DetectorOptions options, double? dimension, List<string> remarks, bool isOfTopic)
    {
        var chosen = DetectorOption.All.Where(option => Chosen.Contains(option.PropertyName)).ToList();
        var basis = dimension is null ? "" : $", for an intrinsic dimension of about {dimension:0.0}";
        var yaml = Head(given, basis, setting => !chosen.Exists(option => SettingOf(option) == setting));
        AddQuietTime(yaml, isOfTopic && options.QuietBefore is null);
        remarks.ForEach(remark => AddComment(yaml, "", remark));
        chosen.ForEach(option => Add(yaml, "", SettingOf(option), option.ItemsIn(options)));
        return yaml.ToString();
    }

    public static string Write(SettingValues given, List<DetectorPlan> plans, List<string> remarks, bool isOfTopic)
    {
        var yaml = Head(given, "", setting => !DetectionSettings.OfDetectors.Contains(setting));
        var stated = DetectorOption.All.Where(option => option.Declared.Scope != OptionScope.Files).ToList();
        var shared = stated.FindAll(option => option.PropertyName is nameof(DetectorOptions.TimeField)
            or nameof(DetectorOptions.MergePartitions) or nameof(DetectorOptions.Unnest)
            or nameof(DetectorOptions.TimeFormat) or nameof(DetectorOptions.Format) or nameof(DetectorOptions.Parse)
            or nameof(DetectorOptions.QuietBefore)
            && plans.DistinctBy(plan => option.TextIn(plan.Options)).Count() == 1);
        AddOptions(yaml, "", shared, plans[0].Options);
        AddQuietTime(yaml, isOfTopic && plans[0].Options.QuietBefore is null);
        remarks.ForEach(remark => AddComment(yaml, "", remark));
        yaml.Append(plans.Count > 1 ? "\ndetectors:\n" : "\n");
        foreach (var plan in plans)
        {
            var indent = plans.Count > 1 ? "    " : "";
            AddComment(yaml, indent[..(indent.Length / 2)], plan.Why);
            yaml.Append(plans.Count > 1 ? $"  {Scalar(plan.Name)}:\n" : "");
            AddOptions(yaml, indent, stated.Except(shared), plan.Options);
            Add(yaml, indent, DetectionSettings.Preset, plan.Options.Method == ScoreMethod.Monitor ? ["monitor"] : []);
        }

        return yaml.ToString();
    }

    private static Setting SettingOf(DetectorOption option) => DetectionSettings.Of(option.PropertyName);

    private static StringBuilder Head(SettingValues given, string basis, Func<Setting, bool> isCarriedOver)
    {
        var topic = given.Has(KafkaSettings.Topic) ? "" : " --topic NAME";
        var yaml = new StringBuilder($"# From ldof tune{basis}.\n# Use it as: ldof run --config THIS_FILE{topic}\n");
        var hasSecrets = given.Kafka.Count > 0 || given.Has(InputSettings.RegistryAuth);
        foreach (var setting in RunCommand.Spec.Settings.Except(LeftOut).Where(isCarriedOver))
        {
            var isAddress = setting == InputSettings.Registry || setting == KafkaSettings.BootstrapServers;
            var isSecret = isAddress && given.List(setting).Any(address => address.Contains('@'));
            hasSecrets |= isSecret;
            Add(yaml, "", setting, isSecret ? [] : given.List(setting));
        }

        if (hasSecrets)
        {
            AddComment(yaml, "", "Kafka properties and credentials are not copied here. Give them again.");
        }

        return yaml;
    }

    /// <summary>Only the config has it, as the trial must judge the sample.</summary>
    private static void AddQuietTime(StringBuilder yaml, bool isWanted)
    {
        if (isWanted)
        {
            AddComment(yaml, "", "What the topic holds already is only learned from.");
            Add(yaml, "", DetectionSettings.Of(nameof(DetectorOptions.QuietBefore)), [$"{DateTime.UtcNow:s}Z"]);
        }
    }

    /// <summary>Those that differ from what the format and the preset, or else the defaults, give.</summary>
    private static void AddOptions(
        StringBuilder yaml, string indent, IEnumerable<DetectorOption> all, DetectorOptions options)
    {
        var usual = options.Method == ScoreMethod.Monitor ? Presets.Monitor() : new DetectorOptions();
        usual = RecordFormats.Complete(usual with { Format = options.Format }) with { Format = null };
        foreach (var option in all.Where(option => option.TextIn(options) != option.TextIn(usual)))
        {
            var items = option.ItemsIn(options);
            Add(yaml, indent, SettingOf(option), option.IsSwitch && items.Count == 0 ? ["false"] : items);
        }
    }

    private static void Add(StringBuilder yaml, string indent, Setting setting, IReadOnlyList<string> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        var text = string.Join(", ", items.Select(Scalar));
        var lines = setting switch
        {
            { Shape: SettingShape.Repeated } => items.Select(ComputedFeature.Parse)
                .Select(feature => $"\n{indent}  {Scalar(feature.Name)}: {Scalar(feature.Expression)}"),
            { TakesSeveral: true } when text.Length > Width - 20 =>
                items.Select(item => $"\n{indent}  - {Scalar(item)}"),
            _ => [setting.TakesSeveral ? $" [{text}]" : $" {text}"],
        };
        yaml.Append(indent).Append(setting.Name).Append(':').AppendJoin("", lines).Append('\n');
    }

    private static void AddComment(StringBuilder yaml, string indent, string text)
    {
        foreach (var line in Wrapping.Wrap(SafeText.ForTerminal(text), Width - 2 - indent.Length))
        {
            yaml.Append(indent).Append("# ").Append(line).Append('\n');
        }
    }

    /// <summary>YAML reads the escapes that keep a name from acting on a terminal.</summary>
    private static string Scalar(string text) => Plain().IsMatch(text)
        ? text
        : $"\"{SafeText.ForTerminal(text.Replace("\\", "\\\\").Replace("\"", "\\\""))}\"";

    [GeneratedRegex(@"\A(?!null\z)[A-Za-z0-9_][A-Za-z0-9_.-]*\z")]
    private static partial Regex Plain();
}
