using Ldof.Core.Batches;
using Ldof.Core.Deciding;
using Ldof.Core.Incidents;
using Ldof.Core.Keys;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.Preparing.Silences;
using Ldof.Core.State;

namespace Ldof.Core.Engine;

/// <summary>
/// Reads from checkpoints only the incidents and silences that were announced, which takes few of the settings. So it
/// works on the state of a detector that has changed or is gone.
/// </summary>
internal sealed class SavedIncidents
{
    private const string Incidents = "incidents";
    private const string Silence = "silence";

    private readonly IReadOnlyDictionary<string, string> _settings;
    private readonly DetectorDefinition _detector;
    private readonly RestoredKeys _keys;
    private readonly KeySection<IncidentTracker> _trackers;
    private readonly Dictionary<long, Section> _sections;

    /// <param name="settings">As <see cref="SavedSettings"/> wrote them.</param>
    /// <exception cref="CorruptStateException"/>
    public SavedIncidents(string? name, IReadOnlyDictionary<string, string> settings)
    {
        _settings = settings;
        _detector = StandIn(name, settings);
        _keys = new RestoredKeys(_detector);
        _trackers = IncidentTracker.SectionFor(MethodChoice.For(_detector).Checks);
        Section[] sections = [_trackers, KeySilence.Section, PartitionSilence.Section, PartitionClock.Section];
        _sections = sections.ToDictionary(section => (long)section.Tag);
    }

    /// <summary>Which kinds these settings announce. Old checkpoints may hold others, which were resolved.</summary>
    public static (bool Incidents, bool Silences) KindsIn(IReadOnlyDictionary<string, string> settings) =>
        (settings.ContainsKey(Incidents), settings.ContainsKey(Silence));

    /// <summary>The settings under which the same state has nothing open.</summary>
    public static Dictionary<string, string> TurnedOff(IReadOnlyDictionary<string, string> settings) =>
        settings.Where(setting => setting.Key is not (Incidents or Silence)).ToDictionary();

    /// <exception cref="CorruptStateException"/>
    /// <exception cref="NewerStateException"/>
    public void Apply(int format, StateReader state)
    {
        // Format 1 is older than incidents.
        while (format > 1 && !state.AtEnd)
        {
            // These entries are always whole, even where the rest of their key is not.
            Restorer.ReadSection(state, _keys, _sections, (_, id, _) => _keys[id].Handle, skipsOthers: true);
        }
    }

    /// <param name="position">Where the state ends, which is the source of each resolution.</param>
    public Handover Finish(string topic, int? number, long position)
    {
        var partition = new DetectorPartition(topic, number, Restorer.Empty(_detector), Counters.Discarded);
        var messages = new IncidentMessages(_detector, partition, new AlertBuilder(_detector, partition));
        var kinds = KindsIn(_settings);
        Dictionary<string, Alert> told = [];
        foreach (var key in _keys.All.Select(each => each.Handle).OrderBy(each => each.Id))
        {
            if (kinds.Incidents && _keys.Of(_trackers).Find(key) is { IsAnnounced: true } tracker)
            {
                var origin = OriginAfter(tracker.Open!.Spell.LastAway);
                var end = tracker.Forget()!;
                var feature = _detector.NamesOf(key.Layout)[end.Lead.Feature];
                told[end.Id] = Ending(messages.Resolved(key, origin, end), feature);
            }

            AddSilence(key, _keys.Of(KeySilence.Section).Find(key)?.ReportedIn);
        }

        var idleAt = kinds.Silences && Of(PartitionSilence.Section) is { IsIdleSent: true } idle ? idle.IdleAt : null;
        AddSilence(key: null, idleAt);
        return new Handover(told, idleAt);

        void AddSilence(KeyHandle? key, long? reportedIn)
        {
            if (kinds.Silences && reportedIn is { } opened)
            {
                var change = new SilenceChange(key, OriginAfter(0), opened, IncidentOutcome.Forgotten);
                told[Handover.MarkOf(key, opened)] = Ending(messages.Silence(change), feature: null);
            }
        }

        EventOrigin OriginAfter(long time) =>
            new(position, Math.Max(time, Of(PartitionClock.Section).Now) is > 0 and var now ? now : null);
    }

    /// <summary>Its id depends on the incident alone, so it is the same whichever owner sends it.</summary>
    private static Alert Ending(Alert resolution, string? feature) => resolution with
    {
        Id = $"{resolution.Incident}#forgotten",
        Summary = SummarySentence.Abandoned(feature, resolution.Key),
    };

    private static DetectorDefinition StandIn(string? name, IReadOnlyDictionary<string, string> settings)
    {
        var options = new DetectorOptions { Name = name };
        try
        {
            foreach (var option in DetectorOption.All)
            {
                if (option.Name is "method" or "shingle" or "every" or "grace" or "min-score"
                    && settings.TryGetValue(option.Name, out var text))
                {
                    options = option.With(options, option.Parse(text));
                }
            }

            // These two need a slide, which allows silences and no incidents.
            var isRanking = options.Method is ScoreMethod.Knn or ScoreMethod.Lof;
            return DetectorDefinition.ForStream(isRanking ? options with { Method = ScoreMethod.Ldof } : options);
        }
        catch (Exception wrong) when (wrong is FormatException or UsageException)
        {
            throw new CorruptStateException("its settings cannot be read");
        }
    }

    private T Of<T>(PartitionSection<T> section)
        where T : class, ISavedState => ((SingleState<T>)_keys.StateOf(section)).Value;
}
