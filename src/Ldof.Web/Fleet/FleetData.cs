using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Triage;
using Ldof.Web.Page;
using Ldof.Web.Recording;

namespace Ldof.Web.Fleet;

/// <summary>What the fleet's page is told. Its size is bounded, however large the fleet.</summary>
internal static class FleetData
{
    public const int StoriesListed = 100;
    public const int LanesShown = 12;

    private const int IncidentsInLane = 300;
    private const int VerdictsListed = 200;
    private const int HeldBackListed = 10;

    /// <param name="until">Null for a range that ends now. That also takes in what is dated later.</param>
    public static object Overview(FleetView view, TimeSpan range, DateTime? until, string filter)
    {
        var now = view.Now ?? DateTime.UtcNow;
        var from = new DateTime(Math.Max(0, (until ?? now).Ticks - range.Ticks), DateTimeKind.Utc);
        var scope = new Scope(from, until ?? DateTime.MaxValue, filter);
        var verdicts = view.Verdicts(HeldBackListed).FindAll(each => IsAbout(each, filter));
        return new
        {
            Now = At(now),
            Span = new[] { At(from), At(until ?? now) },
            Census = view.Count(scope),
            Sent = view.Stories(scope, sent: true, StoriesListed).ConvertAll(LineOf),
            Held = view.Stories(scope, sent: false, StoriesListed).ConvertAll(LineOf),
            Lanes = view.Lanes(scope, LanesShown, IncidentsInLane)
                .ConvertAll(lane => new { lane.Detector, lane.Key, Incidents = lane.Incidents.Select(MarkOf) }),
            VerdictCount = verdicts.Count,
            Verdicts = verdicts.Take(VerdictsListed).Select(LineOf),
        };
    }

    public static object Whole(StoryView story) => new
    {
        Story = LineOf(story),
        Members = story.Members.Count > 0
            ? story.Members.Select(MemberOf)
            : (story.Sent?.Members ?? []).Select(object (told) => new { told.Detector, told.Summary }),
    };

    private static double? At(DateTime? time) => time is { } known ? Place.Of(known.Ticks, 0).At : null;

    private static bool IsAbout(VerdictView each, string text) =>
        (each.Verdict.Examples ?? []).SelectMany(example => new[] { example.Key, example.Detector })
            .Append(each.Verdict.Id).Any(name => name?.Contains(text, StringComparison.OrdinalIgnoreCase) == true);

    private static object LineOf(StoryView story) => new
    {
        story.Id,
        story.Summary,
        story.IsCritical,
        story.Count,
        Start = At(story.Opened),
        End = At(story.Closed),
        IsSent = story.Sent is not null,
        story.Hold,
        story.Verdict,
    };

    private static object LineOf(VerdictView each) => new
    {
        each.Verdict.Id,
        each.Verdict.Kind,
        At = At(each.Verdict.Time.UtcDateTime),
        Example = each.Verdict.Examples is [var first, ..]
            ? new { first.Key, first.Departure.Feature, first.Departure.Direction }
            : null,
        Incidents = each.Verdict.Examples?.DistinctBy(example => example.Incident).Count(),
        each.HeldBackCount,
        HeldBack = each.HeldBack.Select(
            held => new { held.Story, Start = At(held.Opened), Summary = AlertSentence.Of(held.Latest) }),
    };

    private static object MarkOf(IncidentView incident) => new
    {
        incident.Story,
        Start = At(incident.Opened),
        End = At(incident.Closed),
        incident.IsCritical,
        incident.IsSent,
    };

    private static object MemberOf(IncidentView member)
    {
        var alert = member.Latest;
        var lead = alert.Features.Count > 0 ? alert.Features[0] : (AlertFeature?)null;
        var course = member.Course.FirstOrDefault(each => each.Name == lead?.Name)
            ?? (member.Course.Count > 0 ? member.Course[0] : null);
        return new
        {
            alert.Detector,
            Summary = AlertSentence.Of(alert),
            Start = At(member.Opened),
            End = At(member.Closed),
            member.Outcome,
            member.ExcusedBy,
            member.Verdict,
            Chart = course is null ? null : ChartData.Of(course),
            Alerts = lead is { } feature && alert.Time is not null
                ? new[] { new { At = At(alert.Time), Features = new[] { feature } } }
                : [],
        };
    }
}
