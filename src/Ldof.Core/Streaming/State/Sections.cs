using Ldof.Core.Monitoring.Deciding;
using Ldof.Core.Monitoring.Indexing;
using Ldof.Core.Options;
using Ldof.Core.Streaming.Deciding;
using Ldof.Core.Streaming.Indexing;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.Preparing.History;
using Ldof.Core.Streaming.Preparing.Intervals;
using Ldof.Core.Streaming.Preparing.Silences;

namespace Ldof.Core.Streaming.State;

/// <summary>
/// Every kind of saved state. New state is one more line here and its <see cref="ISavedState"/>. A tag is never reused,
/// and a change to what a section holds takes a higher version.
/// </summary>
internal static class Sections
{
    /// <summary>The key table's own section, which comes first and names the keys of all the others.</summary>
    public const int KeysTag = 1;

    public const int KeysVersion = 1;

    private static readonly Dictionary<long, Section> ByTag = [];

    public static KeySection<PreviousValues> Previous { get; } =
        ForKeys(tag: 2, version: 1, (detector, features) =>
            new PreviousValues(detector.Formulas?.EventValues(features) ?? features));

    public static KeySection<EventClock> Clock { get; } =
        ForKeys(tag: 3, version: 1, (detector, _) => new EventClock(detector.TimeScale ?? 0, 2 * detector.Options.K));

    public static KeySection<Smoother> Smoother { get; } =
        ForKeys(tag: 4, version: 1, (detector, features) => new Smoother(features, detector.Options.Smooth));

    public static KeySection<Shingle> Shingle { get; } =
        ForKeys(tag: 5, version: 1, (detector, features) => new Shingle(features, detector.Options.Shingle));

    public static KeySection<KeyWindow> Window { get; } =
        ForKeys(tag: 6, version: 1, (detector, features) => new KeyWindow(features, detector));

    public static KeySection<KeyRanker> Ranks { get; } = ForKeys(tag: 7, version: 1, (_, _) => new KeyRanker());

    public static KeySection<Cooldown> Cooldown { get; } = ForKeys(tag: 8, version: 1, (_, _) => new Cooldown());

    public static PartitionSection<PartitionClock> PartitionClock { get; } =
        ForPartitions(tag: 9, version: 1, _ => new PartitionClock());

    public static KeySection<KeyHistory> History { get; } =
        ForKeys(tag: 10, version: 1, (detector, _) => KeyHistory.For(detector));

    public static KeySection<KeyIntervals> Intervals { get; } = ForKeys(tag: 11, version: 1, KeyIntervals.For);

    public static PartitionSection<EmptyIntervalBudget> EmptyIntervals { get; } =
        ForPartitions(tag: 12, version: 1, _ => new EmptyIntervalBudget());

    public static KeySection<MonitorWindows> MonitorWindows { get; } =
        ForKeys(tag: 20, version: 1, (detector, features) => new MonitorWindows(features, detector));

    public static KeySection<MonitorJudge> MonitorJudge { get; } =
        ForKeys(tag: 21, version: 1, (detector, features) => new MonitorJudge(features, detector.Rules));

    public static KeySection<IncidentTracker> Incident { get; } =
        ForKeys(tag: 22, version: 1, (detector, features) => new IncidentTracker((int)detector.Dimensions(features)));

    public static KeySection<KeySilence> KeySilence { get; } = ForKeys(tag: 23, version: 1, (_, _) => new KeySilence());

    public static PartitionSection<PartitionSilence> PartitionSilence { get; } =
        ForPartitions(tag: 24, version: 1, _ => new PartitionSilence());

    public static Section? Find(long tag) => ByTag.GetValueOrDefault(tag);

    private static KeySection<T> ForKeys<T>(int tag, int version, Func<DetectorDefinition, int, T> create)
        where T : class, ISavedState => Register(new KeySection<T>(tag, version, create));

    private static PartitionSection<T> ForPartitions<T>(int tag, int version, Func<DetectorDefinition, T> create)
        where T : class, ISavedState => Register(new PartitionSection<T>(tag, version, create));

    private static TSection Register<TSection>(TSection section)
        where TSection : Section
    {
        ByTag.Add(section.Tag, section);
        return section;
    }
}
