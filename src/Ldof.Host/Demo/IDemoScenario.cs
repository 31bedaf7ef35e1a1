using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Files;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Terminals;

namespace Ldof.Host.Demo;

/// <summary>What a demo sends, how that is watched, and what is said about the result.</summary>
internal interface IDemoScenario
{
    string Topic { get; }

    /// <summary>What its records are, as the object of "Sending".</summary>
    string Description { get; }

    /// <summary>Records a second under <c>--live</c>.</summary>
    int LiveRate { get; }

    List<DetectorDefinition> Detectors(SettingValues settings);

    /// <summary>The next round of records, in parts that each fit into the embedded broker.</summary>
    IEnumerable<EventFile> NextRound();

    TableWriter NewTable(ConsoleEnvironment terminal);

    /// <summary>The alerts that a table shows, and what to call them.</summary>
    (List<Alert> Shown, string Title) ForTable(List<Alert> alerts);

    /// <param name="counters">For each detector.</param>
    string Summary(IReadOnlyList<Counters> counters, List<Alert> alerts);
}
