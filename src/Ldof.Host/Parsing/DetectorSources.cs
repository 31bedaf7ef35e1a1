using Ldof.Core;
using Ldof.Host.Settings;

namespace Ldof.Host.Parsing;

/// <summary>
/// Gives each named detector its settings. Flags, variables and the top of the file are its defaults, and what its own
/// entry says comes before them all.
/// </summary>
internal static class DetectorSources
{
    /// <summary>None if the file names none.</summary>
    public static List<SettingValues> Gather(
        Dictionary<Setting, RawValue> shared, ConfigFile? file, CommandSpec spec, TextWriter warnings)
    {
        var names = file?.Detectors.Keys.ToList() ?? [];
        if (shared.GetValueOrDefault(DetectionSettings.Detector) is { } chosen)
        {
            names = [Choose(chosen, names)];
        }

        return names.ConvertAll(name =>
        {
            var given = new Dictionary<Setting, RawValue>(shared);
            foreach (var (setting, own) in file!.Detectors[name].Where(entry => spec.Settings.Contains(entry.Key)))
            {
                if (given.Remove(setting, out var outer) && outer.Origin == setting.Flag)
                {
                    warnings.WriteLine($"ldof: Detector {name} sets its own {setting.Name}, so {setting.Flag} does not "
                        + "apply to it.");
                }

                if (own is not null)
                {
                    given[setting] = own;
                }
            }

            return new SettingValues(given, new Dictionary<string, string>()) { DetectorName = name };
        });
    }

    private static string Choose(RawValue chosen, List<string> names)
    {
        var name = string.Join(',', chosen.Items);
        if (names.Contains(name))
        {
            return name;
        }

        throw new UsageException($"{chosen.Origin} is {SafeText.Quote(name)}, but " + (names.Count == 0
            ? "no detectors are named. They go under 'detectors:' in a --config file."
            : $"the config has only {SafeText.List(names)}.{Spelling.Suggestion(name, names)}"));
    }
}
