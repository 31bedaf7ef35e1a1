using System.Text;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Files;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;
using Ldof.Triage;

namespace Ldof.Host.Demo;

/// <summary>What a demo sends, how that is watched, and what is said about the result.</summary>
internal interface IDemoScenario
{
    string Topic { get; }

    /// <summary>What its records are, as the object of "Sending".</summary>
    string Description { get; }

    /// <summary>Records a second under <c>--live</c>.</summary>
    int LiveRate { get; }

    /// <summary>Set if the alerts go on through triage, whose stories and page are then shown in their place.</summary>
    TriageOptions? Triage => null;

    /// <summary>For a scenario whose detectors cannot be changed.</summary>
    static List<DetectorDefinition> Own(string name, SettingValues settings, IEnumerable<DetectorOptions> detectors) =>
        DetectionSettings.ForStreams.FirstOrDefault(settings.HasFlag) is { } given
            ? throw new UsageException($"--scenario {name} has detectors of its own, so leave out --{given.Name}.")
            : [.. detectors.Select(options => DetectorDefinition.ForStream(options))];

    /// <summary>Generated lines of JSON as a file to be fed.</summary>
    static EventFile FileOf(IEnumerable<string> lines) => EventFile.Open(
        new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines))), "demo", [new DetectorOptions()],
        new FileDialect(), needsFeatures: false);

    List<DetectorDefinition> Detectors(SettingValues settings);

    /// <summary>The next round of records, in parts that each fit into the embedded broker.</summary>
    IEnumerable<EventFile> NextRound();

    TableWriter NewTable(ConsoleEnvironment terminal) => new(terminal);

    /// <summary>The alerts that a table shows, and what to call them.</summary>
    (List<Alert> Shown, string Title) ForTable(List<Alert> alerts);

    /// <param name="counters">For each detector.</param>
    string Summary(IReadOnlyList<Counters> counters, List<Alert> alerts);
}
