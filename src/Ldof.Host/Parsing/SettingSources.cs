using Ldof.Core;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;

namespace Ldof.Host.Parsing;

/// <summary>
/// Flags beat the environment, which beats the config file. The last two may also hold other commands' settings.
/// </summary>
internal static class SettingSources
{
    private const string Prefix = "LDOF_";
    private const string KafkaPrefix = "LDOF_KAFKA_";

    public static SettingValues Gather(
        Dictionary<Setting, List<string>> flags, CommandSpec spec, IReadOnlyList<CommandSpec> commands,
        ConsoleEnvironment terminal)
    {
        var known = commands.SelectMany(command => command.Settings).Append(CommonSettings.Config).Distinct().ToList();
        var given = new Dictionary<Setting, Given>();
        foreach (var setting in spec.Settings.Append(CommonSettings.Config))
        {
            if (flags.TryGetValue(setting, out var texts))
            {
                given[setting] = Given.From(setting.Flag, setting, texts);
            }
            else if (terminal.Environment.GetValueOrDefault(setting.Variable) is { Length: > 0 } text)
            {
                given[setting] = Given.From(setting.Variable, setting, [text]);
            }
        }

        var file = given.GetValueOrDefault(CommonSettings.Config) is { Items: [var path] }
            ? ConfigFile.Read(path, known)
            : null;
        foreach (var setting in spec.Settings)
        {
            if (file?.Settings.GetValueOrDefault(setting) is { } value)
            {
                given.TryAdd(setting, value);
            }
        }

        WarnOfUnknownVariables(known, terminal);
        var kafka = spec.Settings.Contains(KafkaSettings.Property)
            ? KafkaProperties(flags.GetValueOrDefault(KafkaSettings.Property) ?? [], given, file, terminal)
            : [];
        var detectors = spec.Settings.Contains(DetectionSettings.Detector)
            ? DetectorSources.Gather(given, file, spec, terminal.Error)
            : [];
        return new SettingValues(given, kafka) { Detectors = detectors };
    }

    private static Dictionary<string, string> KafkaProperties(
        List<string> flags, Dictionary<Setting, Given> given, ConfigFile? file, ConsoleEnvironment terminal)
    {
        var mounted = given.GetValueOrDefault(KafkaSettings.PropertiesFile) is { Items: [var path] }
            ? PropertyLines.Read(path)
            : [];
        var variables =
            from variable in terminal.Environment
            where IsKafkaProperty(variable.Key) && variable.Value.Length > 0
            select KeyValuePair.Create(PropertyName(variable.Key), variable.Value);
        var typed = flags.Select(flag => PropertyLines.Split(flag)
            ?? throw new UsageException("-X takes name=value, as in -X security.protocol=SASL_SSL."));
        var properties = new Dictionary<string, string>();
        foreach (var (name, value) in (file?.Kafka ?? []).Concat(mounted).Concat(variables).Concat(typed))
        {
            properties[name] = value;
        }

        return properties;
    }

    private static bool IsKafkaProperty(string variable) =>
        variable.StartsWith(KafkaPrefix, StringComparison.Ordinal) && variable != KafkaSettings.PropertiesFile.Variable;

    /// <summary>An underscore stands for a dot, and two for an underscore.</summary>
    private static string PropertyName(string variable) =>
        variable[KafkaPrefix.Length..].ToLowerInvariant().Replace('_', '.').Replace("..", "_");

    /// <summary>Only near misses: Kubernetes adds variables of its own for a Service named ldof.</summary>
    private static void WarnOfUnknownVariables(List<Setting> known, ConsoleEnvironment terminal)
    {
        foreach (var name in terminal.Environment.Keys.Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            var others = known.Select(setting => setting.Variable[Prefix.Length..]).ToList();
            if (!IsKafkaProperty(name) && !others.Contains(name[Prefix.Length..])
                && Spelling.Nearest(name[Prefix.Length..], others) is { } near)
            {
                terminal.Error.WriteLine(
                    $"ldof: {SafeText.Quote(name)} is no setting, and is ignored. Did you mean {Prefix}{near}?");
            }
        }
    }
}
