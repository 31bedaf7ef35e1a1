using Ldof.Core;
using Ldof.Triage.Stories;
using Ldof.Triage.Telling;
using Ldof.Triage.Verdicts;

namespace Ldof.Triage;

/// <param name="Latest">Its last firing alert, with its history unless that has been let go.</param>
/// <param name="ExcusedBy">The id of the verdict that held it back.</param>
internal sealed record IncidentView(
    string Id, string Story, DateTime Opened, DateTime? Closed, IncidentOutcome? Outcome, double? Score, Alert Latest,
    string? ExcusedBy, VerdictKind? Verdict);

/// <param name="Sent">Its last message, which is all that is left once its alerts have gone from the topic.</param>
/// <param name="Hold">Why it has not been sent. With neither, it is about to be judged.</param>
/// <param name="Members">Up to 20, the likeliest origin first.</param>
internal sealed record StoryView(
    string Id, string? Key, string Summary, bool IsCritical, int Count, double Strength, DateTime Opened,
    DateTime? Closed, Alert? Sent, Hold? Hold, VerdictKind? Verdict, IReadOnlyList<IncidentView> Members);

/// <param name="HeldBack">The latest of them, newest first.</param>
internal sealed record VerdictView(Verdict Verdict, int HeldBackCount, IReadOnlyList<IncidentView> HeldBack);

/// <summary>
/// Reads what triage remembers. It is used inside the actor, and what it returns never changes, so that may leave.
/// </summary>
internal sealed class FleetView(StoryBook book, VerdictBook verdicts)
{
    /// <summary>The ids of the verdicts whose incident or story has not been seen.</summary>
    public List<string> UnmatchedVerdicts => [.. verdicts.Unmatched];

    /// <summary>How many stories have been held back for each reason, and not sent since.</summary>
    public Dictionary<Hold, int> Held =>
        book.Stories.Where(story => story.Hold is not null).CountBy(story => story.Hold!.Value).ToDictionary();

    /// <summary>Those that were open at some time in the range: sent ones first, and then the newest.</summary>
    public List<StoryView> Stories(DateTime from, DateTime to, int most) =>
    [
        .. book.Stories.Where(story => OpenedAt(story) <= to.Ticks && !(ClosedAt(story) < from.Ticks))
            .OrderByDescending(story => (story.Told is not null, OpenedAt(story))).Take(most).Select(ToView),
    ];

    /// <summary>Also by the id of one of its incidents. Null if it is not remembered.</summary>
    public StoryView? Story(string id) => book.StoryOf(id) is { } story ? ToView(story) : null;

    /// <summary>Those that were open at some time in the range, whatever their stories, furthest first.</summary>
    public List<IncidentView> Incidents(DateTime from, DateTime to, int most) =>
    [
        .. book.Incidents.Where(incident => incident.OpenedAt <= to.Ticks && !(incident.ClosedAt < from.Ticks))
            .OrderByDescending(incident => incident.HowFar).Take(most).Select(ToView),
    ];

    /// <summary>Those in force, newest first.</summary>
    public List<VerdictView> Verdicts(int mostHeldBack)
    {
        var held = book.Incidents.Where(incident => incident.ExcusedBy is not null).ToLookup(each => each.ExcusedBy);
        return
        [
            .. verdicts.InForce.OrderByDescending(verdict => verdict.Time).Select(verdict => new VerdictView(
                verdict, held[verdict.Id].Count(),
                [.. held[verdict.Id].OrderByDescending(each => each.OpenedAt).Take(mostHeldBack).Select(ToView)])),
        ];
    }

    private static long OpenedAt(Story story) =>
        story.Members.Count > 0 ? story.FirstOpenedAt : story.Told?.Time?.Ticks ?? 0;

    private static long? ClosedAt(Story story) =>
        story.OpenMembers > 0 ? null : story.Members.Max(member => member.ClosedAt) ?? OpenedAt(story);

    private static DateTime? ToTime(long? ticks) => ticks is { } known ? StoryMessages.ToTime(known) : null;

    private StoryView ToView(Story story)
    {
        var told = story.Told;
        var (key, summary) = story.Members.Count >= (told?.Count ?? 1) && story.Members.Count > 0
            ? StoryWording.Of(story)
            : (told?.Key, told?.Summary ?? "");
        return new(
            story.Id, key, summary, story.IsCritical || told?.Severity == AlertSeverity.Critical,
            Math.Max(story.Members.Count, told?.Count ?? 0), story.Strength, StoryMessages.ToTime(OpenedAt(story)),
            ToTime(ClosedAt(story)), told, story.Hold, verdicts.On(story.Id)?.Kind, [.. story.Leads.Select(ToView)]);
    }

    private IncidentView ToView(Incident incident) => new(
        incident.Id, incident.Story.Id, StoryMessages.ToTime(incident.OpenedAt), ToTime(incident.ClosedAt),
        incident.Outcome, incident.Score, incident.Latest, incident.ExcusedBy, verdicts.On(incident.Id)?.Kind);
}
