using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using Ldof.Core.State;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Preparing;

public class SilenceWatchTests
{
    private static readonly DetectorOptions Options = Presets.Monitor() with { Silence = TimeSpan.FromMinutes(10) };

    [Fact]
    public void A_key_that_stops_is_reported_once_and_resolved_when_it_is_back()
    {
        var messages = Run(Minutes(300, "a", "b").Where(each => each.Key == "a" || !During(each.Time, 100, 60)));

        Assert.Equal([109, 160], messages.Select(TimeOf));
        Assert.Equal("b has sent nothing for 10 minutes", messages[0].Summary);
        Assert.Equal("b is sending again", messages[1].Summary);
        Assert.All(messages, each => Assert.Equal(("b", messages[0].Id), (each.Key, each.Incident)));
    }

    [Fact]
    public void One_off_keys_a_wrong_timestamp_and_a_pause_of_all_keys_are_no_silence()
    {
        var events = Minutes(300, "a", "b", "c").Where(each => !During(each.Time, 100, 60)).ToList();
        events.Insert(30, ("once", 10));
        events.Insert(60, ("a", 1e6));
        events.Insert(90, ("b", -1e6));

        Assert.Empty(Run(events));
    }

    [Fact]
    public void A_silent_key_that_is_forgotten_is_resolved()
    {
        var events = Minutes(10, "a").Concat(Minutes(200, "b").Skip(10)).Concat(Minutes(400, "c", "b").Skip(400));

        var messages = Run(events, Options with { MaxKeys = 2 }).FindAll(message => message.Key == "a");

        Assert.Equal([null, IncidentOutcome.Forgotten], messages.Select(message => message.Outcome));
    }

    [Fact]
    public void Reports_agree_with_a_look_at_every_key_after_every_record()
    {
        var random = new Random(3);
        var events = Enumerable.Range(0, 5000).Select(i => (Key: $"k{random.Next(12)}", Time: i / 2.0)).ToList();
        List<(long, string?, bool)> expected = [];
        var silent = new HashSet<string>();
        var byKey = new Dictionary<string, (int Records, double Last)>();
        foreach (var (position, (key, time)) in events.Index())
        {
            byKey[key] = (byKey.GetValueOrDefault(key).Records + 1, time);
            if (silent.Remove(key))
            {
                expected.Add((position, key, false));
            }

            // The partition's time is one record behind.
            expected.AddRange(
                from other in byKey
                where other.Value.Records >= 5 && time - 0.5 - other.Value.Last >= 10 && silent.Add(other.Key)
                select ((long)position, (string?)other.Key, true));
        }

        Assert.InRange(expected.Count, 500, 5000);
        Assert.Equal(expected, Run(events).Select(each => (each.Position, each.Key, each.Outcome is null)));
    }

    [Fact]
    public void An_idle_partition_is_reported_once_also_across_a_restore_and_resolved_by_its_next_record()
    {
        var detector = DetectorDefinition.ForStream(Options);
        var restorer = new Restorer(detector);
        var stages = new InlineStages(detector);
        var partition = new DetectorPartition("events", 0, restorer.Finish(), new Counters());
        List<Checkpoint> log = [];
        List<Alert> Step(long position, int? idleMinutes)
        {
            var idleFor = idleMinutes * TimeSpan.FromMinutes(1);
            var context = new BatchContext(partition) { IdleFor = idleFor, Position = position };
            var batch = new Observations(context with { WantsCheckpoint = true }, 1);
            if (idleFor is null)
            {
                batch.AddFiltered(position, Start.UtcTicks);
            }

            using var decisions = stages.Run(batch);
            log.Add(decisions.Checkpoint!);
            return decisions.Findings.ConvertAll(finding => finding.Alert);
        }

        Assert.Empty(Step(0, 60).Concat(Step(0, null)).Concat(Step(1, null)).Concat(Step(2, 9)));
        Assert.Empty(Step(2, 10));
        var idle = Assert.Single(Step(2, 10));
        restorer = new Restorer(detector);
        log.ForEach(each => restorer.Apply(each.Number, Checkpoint.Format, new StateReader([.. each.Pages])));
        partition = new DetectorPartition("events", 0, restorer.Finish(), new Counters());
        Assert.Empty(Step(2, 60));
        var back = Assert.Single(Step(2, null));

        Assert.Equal(("events/0/2#idle", null, 10), (idle.Id, idle.Key, TimeOf(idle)));
        Assert.Equal(("events/0/2#idle#resolved", idle.Id), (back.Id, back.Incident));

        // As after a crash between saving an idle spell and sending its alert.
        Assert.Empty(Step(3, 10));
        Assert.Equal(["events/0/3#idle", "events/0/3#idle#resolved"], Step(3, null).Select(alert => alert.Id));
    }

    private static IEnumerable<(string Key, double Time)> Minutes(int count, params string[] keys) =>
        from minute in Enumerable.Range(0, count) from key in keys select (key, (double)minute);

    private static List<Alert> Run(IEnumerable<(string Key, double Time)> events, DetectorOptions? options = null)
    {
        var detector = new Detector(options ?? Options);
        return [.. events.SelectMany(each => detector.Push([1], each.Key, Start.AddMinutes(each.Time)))];
    }
}
