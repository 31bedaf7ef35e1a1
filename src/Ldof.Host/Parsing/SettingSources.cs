using Ldof.Core;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;

namespace Ldof.Host.Parsing;

/// <summary>
/// Flags beat the environment, which beats the config file. The last two may also hold other commands' settings.
/// </summary>
internal static class SettingSources
{
    public static SettingValues Gather(
        Dictionary<Setting, List<string>> flags, CommandSpec spec, IReadOnlyList<CommandSpec> commands,
        ConsoleEnvironment terminal)
    {
        var known = commands.SelectMany(command => command.Settings).Append(CommonSettings.Config).Distinct().ToList();
        var variables = new EnvironmentVariables(terminal.Environment);
        var given = new Dictionary<Setting, RawValue>();
        foreach (var setting in spec.Settings.Append(CommonSettings.Config))
        {
            if (flags.TryGetValue(setting, out var texts))
            {
                given[setting] = RawValue.From(setting.Flag, setting, texts);
            }
            else if (variables[setting] is { } text)
            {
                given[setting] = RawValue.From(setting.Variable, setting, [text]);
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

        foreach (var warning in variables.Warnings(known))
        {
            terminal.Error.WriteLine($"ldof: {warning}");
        }

        var kafka = spec.Settings.Contains(KafkaSettings.Property)
            ? KafkaProperties(flags.GetValueOrDefault(KafkaSettings.Property) ?? [], given, file, variables)
            : [];
        var detectors = spec.Settings.Contains(DetectionSettings.Detector)
            ? DetectorSources.Gather(given, file, spec, terminal.Error)
            : [];
        return new SettingValues(given, kafka) { Detectors = detectors };
    }

    private static Dictionary<string, string> KafkaProperties(
        List<string> flags, Dictionary<Setting, RawValue> given, ConfigFile? file, EnvironmentVariables variables)
    {
        var mounted = given.GetValueOrDefault(KafkaSettings.PropertiesFile) is { Items: [var path] }
            ? PropertyLines.Read(path)
            : [];
        var typed = flags.Select(flag => PropertyLines.Split(flag)
            ?? throw new UsageException("-X takes name=value, as in -X security.protocol=SASL_SSL."));
        var properties = new Dictionary<string, string>();
        foreach (var (name, value) in (file?.Kafka ?? []).Concat(mounted).Concat(variables.KafkaProperties)
            .Concat(typed))
        {
            properties[name] = value;
        }

        return properties;
    }
}
