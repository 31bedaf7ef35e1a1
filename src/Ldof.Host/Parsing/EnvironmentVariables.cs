using System.Text.RegularExpressions;
using Ldof.Core;
using Ldof.Host.Settings;

namespace Ldof.Host.Parsing;

/// <summary>The environment's <c>LDOF_</c> variables, without those that Kubernetes injects for a Service.</summary>
internal sealed partial class EnvironmentVariables(IReadOnlyDictionary<string, string> environment)
{
    private const string Prefix = "LDOF_";
    private const string KafkaPrefix = "LDOF_KAFKA_";

    private readonly Dictionary<string, string> _ours = environment
        .Where(each => each.Key.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) && each.Value.Length > 0)
        .Where(each => !ServiceName().IsMatch(each.Key)
            && !(each.Key.EndsWith("_PORT", StringComparison.Ordinal) && each.Value.Contains("://")))
        .ToDictionary();

    /// <summary>In a name, an underscore stands for a dot, and two for an underscore.</summary>
    public IEnumerable<KeyValuePair<string, string>> KafkaProperties =>
        from variable in _ours
        where IsKafkaProperty(variable.Key)
        let name = variable.Key[KafkaPrefix.Length..].ToLowerInvariant().Replace('_', '.').Replace("..", "_")
        select KeyValuePair.Create(name, variable.Value);

    public string? this[Setting setting] => _ours.GetValueOrDefault(setting.Variable);

    public IEnumerable<string> Warnings(IEnumerable<Setting> known)
    {
        var names = known.Select(setting => setting.Variable[Prefix.Length..]).ToList();
        return from name in _ours.Keys.Order()
               where !IsKafkaProperty(name) && !TestName().IsMatch(name) && !names.Exists(each => Prefix + each == name)
               let near = Spelling.Nearest(name[Prefix.Length..], names)
               select $"{SafeText.Quote(name)} is no setting, and is ignored. "
                   + (near is null ? "'ldof run --help' lists them." : $"Did you mean {Prefix}{near}?");
    }

    private static bool IsKafkaProperty(string variable) =>
        variable.StartsWith(KafkaPrefix, StringComparison.Ordinal) && variable != KafkaSettings.PropertiesFile.Variable;

    [GeneratedRegex(@"_SERVICE_(HOST|PORT(_\w+)?)\z|_PORT_\d+_(TCP|UDP|SCTP)(_[A-Z]+)?\z")]
    private static partial Regex ServiceName();

    /// <summary>The project's own tests are steered by these.</summary>
    [GeneratedRegex(@"\ALDOF_(TEST|FUZZ)_")]
    private static partial Regex TestName();
}
