using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Triage.Stories;

namespace Ldof.Triage.Telling;

/// <summary>A story as alerts. An id depends only on what its message tells, so a repeat has the same.</summary>
internal sealed class StoryMessages(Uri? publicUrl)
{
    /// <summary>A story that has been sent is sent again when it is this many times as wide.</summary>
    private const int NewsFactor = 3;

    public static bool HasNews(Story story) => story is { IsFiring: true, Told: { } told }
        && (story.Width >= NewsFactor * told.Count || (story.IsCritical && told.Severity != AlertSeverity.Critical));

    public static DateTime ToTime(long ticks) => new(Math.Min(ticks, DateTime.MaxValue.Ticks), DateTimeKind.Utc);

    public Alert Firing(Story story)
    {
        var lead = story.Leads[0].Latest;
        var (key, summary) = StoryWording.Of(story);
        var count = Math.Max(story.Members.Count, story.Told?.Count ?? 0);
        var severity = story.IsCritical ? AlertSeverity.Critical : story.Told?.Severity ?? AlertSeverity.Warning;
        return lead with
        {
            Id = story.Told is null ? story.Id : $"{story.Id}#{count}-{AlertJson.Word(severity)}",
            Incident = story.Id,

            // Consumers know an incident by its group and its id.
            Group = (story.Told ?? lead).Group,
            Source = story.Rise.Source,
            Time = lead.Time is null ? null : ToTime(story.Rise.Time),
            Key = key,
            Status = AlertStatus.Firing,
            Reason = lead.Reason ?? AlertReason.Outlier,
            Severity = severity,
            Summary = summary,
            Suppressed = null,
            Event = story.Rise.Source == lead.Source ? lead.Event : null,
            Count = count,
            Members = MembersOf(story),
            Url = publicUrl is null ? null : $"{publicUrl.AbsoluteUri}#story={Uri.EscapeDataString(story.Id)}",
        };
    }

    /// <summary>A story may have no members left, if their alerts have gone from the topic.</summary>
    public static Alert Resolved(Story story, long now)
    {
        var told = story.Told! with { Id = story.ResolutionId };
        if (!story.IsFiring)
        {
            return told;
        }

        var outcomes = story.Members.Select(member => member.Outcome).ToHashSet();
        var (outcome, words) =
            outcomes.Contains(IncidentOutcome.NewNormal) ? (IncidentOutcome.NewNormal, "Now counts as normal")
            : outcomes.Contains(IncidentOutcome.Recovered) ? (IncidentOutcome.Recovered, "Over")
            : (IncidentOutcome.Forgotten, "No longer watched");
        var isWhole = story.Members.Count >= Math.Max(1, told.Count ?? 0);
        return told with
        {
            Source = story.Fall?.Source ?? told.Source,
            Time = told.Time is { } sent ? ToTime(Math.Max(sent.Ticks, story.Fall?.Time ?? now)) : null,
            Status = AlertStatus.Resolved,
            Outcome = outcome,
            Summary = $"{words}: {(isWhole ? StoryWording.Of(story).Summary : told.Summary)}",
            Features = [],
            Event = null,
            Count = isWhole ? story.Members.Count : told.Count,
            Members = isWhole ? MembersOf(story) : told.Members,
        };
    }

    private static List<StoryMember> MembersOf(Story story) =>
    [
        .. story.Leads.Select(member => new StoryMember(
            member.Id, member.Latest.Detector, member.Latest.Key, member.Score, AlertSentence.Of(member.Latest),
            member.Group)),
    ];
}
