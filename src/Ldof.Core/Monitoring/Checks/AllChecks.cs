using Ldof.Core.Incidents;
using Ldof.Core.Options;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The monitor's checks. A new one is its own file, and a line here.</summary>
internal static class AllChecks
{
    private static readonly SeriesCheck[] OfSeries =
    [
        ChangeCheck.Instance,
        JumpCheck.Instance,
        LevelCheck.Instance,
        SeasonCheck.Day,
        SeasonCheck.Week,
        StuckCheck.Instance,
        new MedianCheck(),
        new LastingCheck(),
        new SpreadCheck(),
    ];

    /// <summary>With those that need <c>--peers</c>.</summary>
    private static readonly SeriesCheck[] WithPeers = [.. OfSeries, new PeerOffsetCheck(), new PeerLdofCheck()];

    /// <summary>With those that keep no window.</summary>
    public static IReadOnlyList<Check> All { get; } =
        [.. WithPeers, MissedJobCheck.Instance, LimitCheck.Instance, CombinationCheck.Instance];

    public static SeriesCheck[] For(DetectorDefinition detector) =>
        detector.Options.Peers is null ? OfSeries : WithPeers;
}
