using Ldof.Core;
using Ldof.Triage.Stories;
using static Ldof.Triage.Tests.Scene;

namespace Ldof.Triage.Tests;

public class TellingTests
{
    [Fact]
    public void A_story_is_sent_again_when_it_is_newly_critical_and_once_when_it_is_over()
    {
        var scene = new Scene { Options = new() { PublicUrl = new("https://t.example/ldof/") } };
        var opening = scene.Incident(0, "a");
        scene.Add(opening with { Time = At(5), Score = 2.5 });
        var critical = scene.Add(opening with { Time = At(10), Score = 9, Severity = AlertSeverity.Critical });
        scene.Add(critical with { Time = At(15), Score = 20 });
        scene.Add(opening);

        var messages = scene.Run();

        Assert.Equal([At(0), At(10), At(30)], messages.Select(message => message.Time));
        Assert.Equal(critical.Source, messages[1].Source);
        Assert.Equal(IncidentOutcome.Recovered, messages[2].Outcome);
        Assert.Equal(3, messages.DistinctBy(message => message.Id).Count());
        Assert.StartsWith("https://t.example/ldof/#story=events%2F0%2F0%23story-", messages[0].Url);
    }

    [Fact]
    public void A_keys_alerts_that_belong_to_no_incident_are_one_story_until_they_pause()
    {
        var scene = new Scene();
        foreach (var minute in new[] { 0, 4, 8, 60 })
        {
            scene.Add(new Alert { Key = "a", Time = At(minute), Score = 2, Features = [new("x", 2, 1, 1)] });
        }

        Assert.Equal([At(0), At(18), At(60), At(60)], scene.Run().Select(message => message.Time));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_budget_is_about_kept_and_an_outage_with_an_ordinary_score_is_within_it(int seed)
    {
        var scene = new Scene { Options = new() { PagesPerDay = 5 } };
        scene.Background(perDay: 200, days: 21, seed);
        scene.Incident(10 * Day, "down", value: 10, score: 1.5);

        var stories = scene.Stories().FindAll(story => story[0].Time > At(7 * Day));

        Assert.InRange(stories.Count, 0.7 * 5 * 14, 1.3 * 5 * 14);
        Assert.Contains(stories, story => story[0].Members![0].Key == "down" && story[0].Time <= At((10 * Day) + 1));
        Assert.InRange(scene.Triager.View.Held[Hold.Budget], 3500, 4200);
    }

    [Theory]
    [InlineData("as it is", null)]
    [InlineData("further", 5.0)]
    [InlineData("wider", 5.0)]
    [InlineData("longer", 240.0)]
    public void A_story_that_is_held_back_is_sent_when_it_grows(string how, double? after)
    {
        var scene = new Scene { Options = new() { PagesPerDay = 1 } };
        scene.Incident(0, "strong", score: 3.5, lasts: 61);
        var weak = scene.Incident(6 * Hour, "weak", lasts: how == "longer" ? 6 * Hour : 30);
        scene.Add(weak with { Time = At((6 * Hour) + 5), Score = how == "further" ? 4 : 2 });
        for (var i = 0; how == "wider" && i < 3; i++)
        {
            scene.Incident((6 * Hour) + 5, $"also{i}");
        }

        var sent = scene.Stories().ElementAtOrDefault(1)?[0].Time - weak.Time;

        Assert.InRange(sent?.TotalMinutes ?? -1, after ?? -1, 1.1 * after ?? -1);
    }

    [Fact]
    public void Equally_strong_stories_do_not_all_pass_the_budget()
    {
        var scene = new Scene { Options = new() { PagesPerDay = 3, Together = null } };
        scene.Storm(0, hosts: 50, over: 600);

        Assert.Equal(3, scene.Stories().Count);
    }

    [Fact]
    public void A_storm_of_100000_is_one_story_in_which_only_the_first_few_keep_their_charts()
    {
        var scene = new Scene();
        scene.Storm(0, hosts: 100_000, over: 1);

        Assert.Equal([100_000, 100_000], scene.Run().Select(message => message.Count));
        Assert.Equal(
            Story.MostLeads,
            scene.Triager.View.Lanes(Always, int.MaxValue, int.MaxValue).SelectMany(lane => lane.Incidents)
                .Count(each => each.Latest.Event is not null));
    }

    [Fact]
    public void Beyond_its_memory_the_oldest_stories_are_resolved_as_forgotten()
    {
        var scene = new Scene { Options = new() { Together = null, MostIncidents = 100 } };
        for (var i = 0; i < 1000; i++)
        {
            scene.Incident(i, $"k{i}", lasts: null);
        }

        var stories = scene.Stories();
        var remembered = scene.Triager.View.Count(Always).Incidents;

        Assert.InRange(remembered, 89, 100);
        Assert.Equal(1000 - remembered, stories.Count(story => story[^1].Outcome == IncidentOutcome.Forgotten));
    }
}
