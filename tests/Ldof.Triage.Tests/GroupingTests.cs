using Ldof.Core;
using static Ldof.Triage.Tests.Scene;

namespace Ldof.Triage.Tests;

public class GroupingTests
{
    [Fact]
    public void A_storm_is_one_story_that_names_what_its_members_share()
    {
        var scene = new Scene();
        scene.Storm(0, hosts: 100, over: 4);

        var story = Assert.Single(scene.Stories());

        Assert.Equal([AlertStatus.Firing, AlertStatus.Firing, AlertStatus.Resolved], story.Select(m => m.Status));
        Assert.InRange(story[1].Count!.Value, 3 * story[0].Count!.Value, 100);
        Assert.StartsWith("Over: ping_ms rose on 100 hosts, all in zone east.", story[^1].Summary);
        Assert.All(story, message => Assert.Equal(("east", 20), (message.Key, message.Members!.Count)));
        Assert.Equal(story[0].Id, story[0].Incident);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(5000)]
    public void Chance_neighbours_stay_apart_in_a_busy_fleet_and_a_storm_in_it_is_one_story(int perDay)
    {
        var scene = new Scene();
        scene.Background(perDay, days: 2);
        scene.Storm(1.5 * Day, hosts: 300);

        var stories = scene.Stories().FindAll(story => story[0].Time > At(2 * Hour));
        var ofStorm = stories.FindAll(story => story[^1].Members!.Any(member => member.Key!.Contains("storm")));

        Assert.InRange(ofStorm.Max(story => story[^1].Count!.Value), 290, 300 + (perDay / 50));
        Assert.InRange(stories.Count, 0.85 * 2 * perDay, 2 * perDay);
        Assert.InRange(stories.Except(ofStorm).Max(story => story[^1].Count!.Value), 1, 20);
    }

    [Fact]
    public void Keys_that_share_a_rare_part_are_one_story_and_those_that_share_a_common_one_are_not()
    {
        var scene = new Scene();
        scene.Background(perDay: 1000, days: 1);
        scene.Incident(1000, "east|db|cpu");
        scene.Incident(1002, "east|other");
        scene.Incident(1004, "east|db|disk");

        var story = scene.Stories().Single(each => each[0].Key == "east|db|cpu");

        Assert.Equal(["east|db|cpu", "east|db|disk"], story[^1].Members!.Select(member => member.Key));
    }

    [Theory]
    [InlineData(10, 9, 1)]
    [InlineData(10, 11, 2)]
    [InlineData(null, 0, 2)]
    public void In_a_quiet_fleet_a_pair_is_one_story_within_the_time_given(int? together, int apart, int stories)
    {
        var scene = new Scene { Options = new() { Together = together * TimeSpan.FromMinutes(1) } };
        scene.Incident(0, "a");
        scene.Incident(apart, "b");

        Assert.Equal(stories, scene.Stories().Count);
    }

    [Fact]
    public void The_likeliest_origin_is_early_and_marked_and_not_a_series_that_only_stopped()
    {
        var scene = new Scene();
        scene.Incident(0, "mild", score: 1.5);
        scene.Incident(0, "stopped", value: 0, score: 10);
        scene.Incident(0, "origin", value: 300, score: 6);
        scene.Incident(9, "later", value: 300, score: 7);

        Assert.Equal(["origin", "later", "stopped", "mild"], scene.Run()[^1].Members!.Select(member => member.Key));
    }

    [Fact]
    public void Two_groups_incidents_with_one_id_end_apart()
    {
        var scene = new Scene { Options = new() { Together = null } };
        var first = scene.Incident(0, "a", lasts: null);
        scene.Add(first with { Group = "x", Incident = "events/0/7" });
        scene.Add(first with { Group = "y", Incident = "events/0/7" });
        scene.Add(first with { Group = "y", Incident = "events/0/7", Time = At(5), Status = AlertStatus.Resolved });
        scene.Add(first with { Group = "x", Time = At(5), Status = AlertStatus.Resolved });

        Assert.Equal(
            [(null, 2), ("x", 1), ("y", 2)], scene.Stories().Select(story => (story[0].Group, story.Count)));
    }
}
