using Ldof.Core;
using Ldof.Triage.Stories;
using static Ldof.Triage.Tests.Scene;

namespace Ldof.Triage.Tests;

public class FleetViewTests
{
    [Fact]
    public void A_storm_leaves_a_lane_for_each_other_story()
    {
        var scene = new Scene();
        for (var host = 0; host < 100; host++)
        {
            scene.Incident(0, $"east|h{host}", value: 900, score: 9);
        }

        scene.Incident(3 * Hour, "west|small");
        scene.Incident(6 * Hour, "west|small");
        scene.Stories();

        var lanes = scene.Triager.View.Lanes(Always, most: 3, mostIncidents: 10);

        Assert.Equal(["east", "west", "east"], lanes.Select(lane => lane.Key![..4]));
        Assert.Equal([At(6 * Hour), At(3 * Hour)], lanes[1].Incidents.Select(incident => incident.Opened));
    }

    [Fact]
    public void A_scope_takes_what_was_open_in_its_range_and_has_its_text_in_any_member()
    {
        var scene = new Scene();
        scene.Incident(0, "a|never-ends", lasts: null);
        scene.Incident(2 * Hour, "b|over");
        for (var host = 0; host < 50; host++)
        {
            scene.Incident(5 * Hour, $"east|h{host}");
        }

        scene.Incident(9 * Hour, "c|later");
        scene.Stories();
        var (view, scope) = (scene.Triager.View, new Scope(At(4 * Hour), At(6 * Hour)));

        Assert.Equal(["a|never-ends", "east"], view.Stories(scope, sent: true, 10).Select(story => story.Key));
        Assert.Equal((51, 2), (view.Count(scope).Incidents, view.Count(scope).Sent));
        Assert.Equal("east", Assert.Single(view.Stories(scope with { Text = "H49" }, sent: true, 10)).Key);
        Assert.Equal("east|h49", Assert.Single(view.Lanes(scope with { Text = "H49" }, 10, 10)).Key);
    }

    [Theory]
    [InlineData(20, 80)]
    [InlineData(500, Course.MostPoints)]
    public void A_members_course_joins_its_messages_and_keeps_both_ends(int lastMinute, int points)
    {
        static FeatureHistory[] Until(int minute, int length) =>
        [
            new("ping_ms", [.. Enumerable.Range(minute + 1 - length, length).Select(each => each * 60_000L)],
                [.. Enumerable.Repeat(100.0, length)]),
        ];
        var (opening, triager) = (new Scene().Incident(0, "east|h1"), Active(new()));

        triager.Take(opening with { History = Until(0, 60) });
        triager.Take(opening with { Status = AlertStatus.Resolved, History = Until(lastMinute, lastMinute + 5) });

        var times = Assert.Single(triager.View.Story(opening.Incident!)!.Members[0].Course).Times;
        Assert.Equal((points, -59 * 60_000L, lastMinute * 60_000L), (times.Count, times[0], times[^1]));
    }
}
