using Ldof.Core;
using Ldof.Formats.Alerts;
using static Ldof.Triage.Tests.Scene;

namespace Ldof.Triage.Tests;

public class RestartTests
{
    /// <summary>
    /// Each life ends at random, having written some of its last messages and committed some time before. Each reads
    /// the alerts in a slightly different order, and judges at different moments.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Crashes_lose_no_incident_open_no_story_twice_and_leave_none_open(int seed)
    {
        var (scene, random) = (new Scene(), new Random(seed));
        scene.Background(perDay: 150, days: 1, seed);
        scene.Storm(10 * Hour, hosts: 200);
        var alerts = scene.Alerts;
        List<Alert> topic = [];
        Triager triager = null!;
        for (var (committed, end) = (0, 0); end < alerts.Count;)
        {
            end = Math.Min(alerts.Count, end + random.Next(10, 60));
            triager = new Triager(new(), new TriageCounters());
            topic.ForEach(triager.Recall);
            foreach (var alert in alerts[..committed].OrderBy(each => each.Time!.Value.AddSeconds(random.Next(20))))
            {
                triager.Take(alert);
            }

            triager.Activate();
            alerts[committed..end].ForEach(alert => triager.Take(alert));
            triager.CatchUp();
            var messages = triager.TakeOutput().Messages;
            var isWhole = end == alerts.Count || random.Next(3) == 0;
            topic.AddRange(messages.Take(isWhole ? messages.Count : random.Next(messages.Count))
                .Select(message => AlertJson.Parse(AlertJson.ToBytes(message))!));
            committed = isWhole ? end : committed;
        }

        var stories = topic.GroupBy(message => message.Incident).ToList();
        Assert.Equal(topic.Count, topic.DistinctBy(message => message.Id).Count());
        Assert.All(stories, story => Assert.Equal(AlertStatus.Resolved, story.Last().Status));
        Assert.All(
            stories.SelectMany(story => story.SelectMany(each => each.Members!).Select(m => m.Incident).Distinct())
                .CountBy(incident => incident),
            listed => Assert.Equal(1, listed.Value));
        Assert.Empty(triager.View.Stories(Always, sent: false, 10));
    }

    /// <summary>Each round reads every partition a different way on. Some rounds are not committed.</summary>
    [Fact]
    public void Crashes_amid_lagging_partitions_leave_each_incident_listed_in_one_story()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var (scene, random) = (new Scene(), new Random(seed));
            for (var burst = 0; burst < 20; burst++)
            {
                for (var host = random.Next(20); host >= 0; host--)
                {
                    scene.Incident((120 * burst) + (host / 4.0), $"h{burst}-{host}", lasts: 119 * random.Next(1, 4));
                }
            }

            var topic = ToldInRounds(scene.Alerts, random);
            var listed = topic.SelectMany(each => each.Members!.Select(m => (Story: each.Incident, m.Incident)))
                .Distinct().ToLookup(each => each.Incident);
            Assert.All(scene.Alerts, alert => Assert.Single(listed[alert.Incident!]));
        }
    }

    /// <summary>The first life had not yet seen a lagging partition, and ended before it committed.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_resolved_story_that_is_read_again_hides_no_incident_that_it_did_not_list(int lagging)
    {
        var scene = new Scene();
        scene.Storm(0, hosts: 8);
        var early = Active(new());
        scene.Alerts.Where((_, i) => i % 2 != lagging).ToList().ForEach(alert => early.Take(alert));
        early.CatchUp();
        var topic = early.TakeOutput().Messages;
        var next = Active(new());

        topic.ForEach(next.Recall);
        scene.Alerts.ForEach(alert => next.Take(alert));
        next.CatchUp();

        var ends = topic.Concat(next.TakeOutput().Messages).Where(message => message.Status == AlertStatus.Resolved);
        Assert.Equal(
            scene.Alerts.Select(alert => alert.Incident).Distinct().Order(),
            ends.SelectMany(end => end.Members!).Select(member => member.Incident).Order());
    }

    [Fact]
    public void A_story_whose_alerts_have_gone_is_resolved_as_forgotten()
    {
        var scene = new Scene();
        scene.Incident(0, "a", lasts: null);
        var sent = Assert.Single(scene.Run());
        var triager = new Triager(new(), new TriageCounters());

        triager.Recall(sent);
        triager.Activate();
        triager.CatchUp();

        var end = Assert.Single(triager.TakeOutput().Messages);
        Assert.Equal((sent.Incident, IncidentOutcome.Forgotten, "a"), (end.Incident, end.Outcome, end.Key));
    }

    [Fact]
    public void News_that_comes_after_a_storys_resolution_is_answered_once_by_another_with_a_new_id()
    {
        var scene = new Scene();
        scene.Incident(0, "a");
        var sent = scene.Run();
        var straggler = sent[0] with { Id = $"{sent[0].Id}#9-warning", Count = 9 };

        Assert.Empty(AnswersTo(scene.Triager, sent));
        var answer = Assert.Single(AnswersTo(scene.Triager, [straggler]));

        Assert.Equal(sent[1] with { Id = $"{straggler.Id}#resolved" }, answer);
        Assert.Empty(AnswersTo(scene.Triager, []));
        Assert.Empty(AnswersTo(Active(new()), [.. sent, straggler, answer]));
        Assert.Equal(answer.Id, Assert.Single(AnswersTo(Active(new()), [.. sent, straggler])).Id);
        Assert.Equal(answer.Id, Assert.Single(AnswersTo(Active(new()), [.. sent, straggler, sent[1]])).Id);

        static List<Alert> AnswersTo(Triager triager, List<Alert> topic)
        {
            topic.ForEach(triager.Recall);
            triager.CatchUp();
            return triager.TakeOutput().Messages;
        }
    }

    [Fact]
    public void One_that_stands_by_sends_nothing_and_learns_what_another_has_sent()
    {
        var scene = new Scene();
        scene.Storm(0, hosts: 50);
        var standby = new Triager(new(), new TriageCounters());
        scene.Alerts.ForEach(alert => standby.Take(alert));
        standby.CatchUp();

        var sent = scene.Run();
        sent.ForEach(standby.Recall);

        Assert.Empty(standby.TakeOutput().Messages);
        var story = Assert.Single(standby.View.Stories(Always, sent: true, 10));
        Assert.Empty(standby.View.Stories(Always, sent: false, 10));
        Assert.Equal((sent[^1].Id, null, 50), (story.Sent?.Id, story.Hold, story.Count));
    }

    private static List<Alert> ToldInRounds(List<Alert> alerts, Random random)
    {
        var partitions = alerts.GroupBy(alert => alert.Key!.Sum(letter => letter) % 4).Select(Enumerable.ToList)
            .ToList();
        var (read, committed, topic) = (new int[partitions.Count], new int[partitions.Count], new List<Alert>());
        Triager? triager = null;
        while (committed.Sum() < alerts.Count)
        {
            var from = triager is null ? committed : read;
            if (triager is null)
            {
                triager = new Triager(new(), new TriageCounters());
                topic.ForEach(triager.Recall);
                Give(new int[partitions.Count], committed);
                triager.Activate();
            }

            Give(from, read = [.. read.Zip(partitions, (at, all) => Math.Min(at + random.Next(30), all.Count))]);
            triager.CatchUp();
            topic.AddRange(triager.TakeOutput().Messages);
            var fate = random.Next(6);
            (committed, triager) = (fate == 0 ? committed : read, fate < 2 ? null : triager);
        }

        return topic;

        void Give(int[] from, int[] to) => partitions.SelectMany((all, p) => all[from[p]..to[p]])
            .OrderBy(alert => alert.Time).ToList().ForEach(alert => triager.Take(alert));
    }
}
