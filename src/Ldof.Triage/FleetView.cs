using Ldof.Core;
using Ldof.Triage.Stories;
using Ldof.Triage.Telling;
using Ldof.Triage.Verdicts;

namespace Ldof.Triage;

/// <summary>What was open at some time in a range, and has a text in its key or its detector's name.</summary>
internal sealed record Scope(DateTime From, DateTime To, string Text = "");

/// <param name="Latest">Its last firing alert.</param>
/// <param name="Course">Empty if its alerts had no history, or if that has been let go.</param>
/// <param name="ExcusedBy">The id of the verdict that held it back.</param>
internal sealed record IncidentView(
    string Id, string Story, DateTime Opened, DateTime? Closed, IncidentOutcome? Outcome, bool IsCritical, bool IsSent,
    Alert Latest, IReadOnlyList<FeatureHistory> Course, string? ExcusedBy, VerdictKind? Verdict);

/// <param name="Sent">Its last message, which is all that is left once its alerts have gone from the topic.</param>
/// <param name="Hold">Why it has not been sent. With neither, it is about to be judged.</param>
/// <param name="Members">Up to 20, the likeliest origin first.</param>
internal sealed record StoryView(
    string Id, string? Key, string Summary, bool IsCritical, int Count, DateTime Opened, DateTime? Closed,
    Alert? Sent, Hold? Hold, VerdictKind? Verdict, IReadOnlyList<IncidentView> Members);

/// <summary>One key's incidents, newest first.</summary>
internal sealed record Lane(string? Detector, string? Key, IReadOnlyList<IncidentView> Incidents);

/// <param name="HeldBack">The latest of them, newest first.</param>
internal sealed record VerdictView(Verdict Verdict, int HeldBackCount, IReadOnlyList<IncidentView> HeldBack);

internal sealed record Census(int Incidents, int Keys, int Stories, int Sent, Dictionary<Hold, int> Held);

/// <summary>
/// Reads what triage remembers. It is used inside the actor, and what it returns never changes, so that may leave.
/// </summary>
internal sealed class FleetView(StoryBook book, VerdictBook verdicts, Func<long> clock)
{
    /// <summary>By the alerts' times, so it is behind ours while old events are being read.</summary>
    public DateTime? Now => clock() > 0 ? StoryMessages.ToTime(clock()) : null;

    /// <summary>The ids of the verdicts whose incident or story has not been seen.</summary>
    public List<string> UnmatchedVerdicts => [.. verdicts.Unmatched];

    /// <summary>How many stories have been held back for each reason, and not sent since.</summary>
    public Dictionary<Hold, int> Held => HeldAmong(book.Stories);

    public Census Count(Scope scope)
    {
        var (stories, incidents) = (StoriesIn(scope).ToList(), book.Incidents.Where(In(scope)).ToList());
        return new(
            incidents.Count, incidents.DistinctBy(SeriesOf).Count(), stories.Count,
            stories.Count(story => story.Told is not null), HeldAmong(stories));
    }

    /// <summary>Those that were sent, or else the others: the open ones first, and then the newest.</summary>
    public List<StoryView> Stories(Scope scope, bool sent, int most) =>
    [
        .. StoriesIn(scope).Where(story => story.Told is not null == sent)
            .OrderByDescending(story => (story.OpenMembers > 0, OpenedAt(story))).Take(most).Select(ToView),
    ];

    /// <summary>Also by the id of one of its incidents. Null if it is not remembered.</summary>
    public StoryView? Story(string id) => book.StoryOf(id) is { } story ? ToView(story) : null;

    /// <summary>Every story gets one key in before any gets a second, so that a storm hides nothing else.</summary>
    public List<Lane> Lanes(Scope scope, int most, int mostIncidents)
    {
        var isIn = In(scope);
        var chosen = StoriesIn(scope)
            .SelectMany(story => story.Leads.Concat(story.Members).Where(isIn).Select(SeriesOf).Distinct().Take(most)
                .Select((series, turn) => (Series: series, Order: (turn, story.Told is null, -story.Strength))))
            .OrderBy(each => each.Order).Select(each => each.Series).Distinct().Take(most).ToList();
        var wanted = chosen.ToHashSet();
        var incidents = book.Incidents.Where(each => isIn(each) && wanted.Contains(SeriesOf(each))).ToLookup(SeriesOf);
        return chosen.ConvertAll(
            series => new Lane(series.Detector, series.Key, Newest(incidents[series], mostIncidents)));
    }

    /// <summary>Those in force, newest first.</summary>
    public List<VerdictView> Verdicts(int mostHeldBack)
    {
        var held = book.Incidents.Where(incident => incident.ExcusedBy is not null).ToLookup(each => each.ExcusedBy);
        return
        [
            .. verdicts.InForce.OrderByDescending(verdict => verdict.Time).Select(verdict =>
                new VerdictView(verdict, held[verdict.Id].Count(), Newest(held[verdict.Id], mostHeldBack))),
        ];
    }

    /// <summary>Whether there is anything of that id to judge, or a verdict to withdraw.</summary>
    public bool Knows(string id) => book.StoryOf(id) is not null || verdicts.On(id) is not null;

    public static Dictionary<Hold, int> HeldAmong(IEnumerable<Story> stories) =>
        stories.Where(story => story.Hold is not null).CountBy(story => story.Hold!.Value).ToDictionary();

    private static (string? Detector, string? Key) SeriesOf(Incident incident) =>
        (incident.Latest.Detector, incident.Latest.Key);

    private static Func<Incident, bool> In(Scope scope) =>
        incident => IsIn(scope, incident.OpenedAt, incident.ClosedAt, incident.Latest);

    private static bool IsIn(Scope scope, long opened, long? closed, Alert alert) =>
        opened <= scope.To.Ticks && !(closed < scope.From.Ticks)
        && ((alert.Key ?? "").Contains(scope.Text, StringComparison.OrdinalIgnoreCase)
            || alert.Detector?.Contains(scope.Text, StringComparison.OrdinalIgnoreCase) == true);

    private static long OpenedAt(Story story) =>
        story.Members.Count > 0 ? story.FirstOpenedAt : story.Told?.Time?.Ticks ?? 0;

    private static long? ClosedAt(Story story) =>
        story.OpenMembers > 0 ? null : story.Members.Max(member => member.ClosedAt) ?? OpenedAt(story);

    private static DateTime? ToTime(long? ticks) => ticks is { } known ? StoryMessages.ToTime(known) : null;

    private IEnumerable<Story> StoriesIn(Scope scope)
    {
        var isIn = In(scope);
        return book.Stories.Where(story => story.Members.Count > 0
            ? story.Members.Any(isIn)
            : story.Told is { } told && IsIn(scope, OpenedAt(story), ClosedAt(story), told));
    }

    private List<IncidentView> Newest(IEnumerable<Incident> incidents, int most) =>
        [.. incidents.OrderByDescending(each => each.OpenedAt).Take(most).Select(ToView)];

    private StoryView ToView(Story story)
    {
        var told = story.Told;
        var (key, summary) = story.Members.Count >= (told?.Count ?? 1) && story.Members.Count > 0
            ? StoryWording.Of(story)
            : (told?.Key, told?.Summary ?? "");
        return new(
            story.Id, key, summary, story.IsCritical || told?.Severity == AlertSeverity.Critical,
            Math.Max(story.Members.Count, told?.Count ?? 0), StoryMessages.ToTime(OpenedAt(story)),
            ToTime(ClosedAt(story)), told, story.Hold, verdicts.On(story.Id)?.Kind, [.. story.Leads.Select(ToView)]);
    }

    private IncidentView ToView(Incident incident) => new(
        incident.Id, incident.Story.Id, StoryMessages.ToTime(incident.OpenedAt), ToTime(incident.ClosedAt),
        incident.Outcome, incident.IsCritical, incident.Story.Told is not null, incident.Latest,
        incident.Course.Features, incident.ExcusedBy, verdicts.On(incident.Id)?.Kind);
}
