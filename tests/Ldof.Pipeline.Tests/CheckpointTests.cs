using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

public sealed class CheckpointTests : DetectorTestKit
{
    /// <summary>LDOF_FUZZ_CASES makes the run longer.</summary>
    private static readonly int FuzzRounds =
        int.TryParse(Environment.GetEnvironmentVariable("LDOF_FUZZ_CASES"), out var rounds) ? rounds : 300;

    public static TheoryData<string> SavedModes => [.. Modes.Names];

    [Theory]
    [MemberData(nameof(SavedModes))]
    public async Task Restoring_again_and_again_changes_no_alert(string mode)
    {
        var options = Modes.Named(mode) with { MaxKeys = 7 };
        var random = new Random(11);
        var events = TestEvent.Noise(11, 3000, keys: 9).ConvertAll(each => random.Next(40) switch
        {
            0 => each with { Key = $"one-off {random.Next()}" },
            1 => each with { Time = each.Time!.Value.AddDays(random.Next(-400, 400)) },
            _ => each,
        });

        var alerts = await RestoringOftenAsync(Reading(options, 2), events.ConvertAll(each => each.ToJson()), random);

        Assert.NotEmpty(alerts);
        Assert.Equal((await DetectAsync(events, options)).Json, alerts);
    }

    [Fact]
    public async Task The_monitors_weeks_and_full_windows_come_back_to_the_last_bit()
    {
        var options = Presets.Monitor() with { TimeZone = "Europe/Berlin", Window = CountOrDuration.Events(400) };
        var random = new Random(5);
        var events = TestEvent.Noise(5, 14_000).Select((each, i) => each with
        {
            Values = [(each.Values[0] / 5) + (i % 288 > 200 ? 30 : 0) + (i / 97 % 23 == 9 ? -20 : 0), each.Values[1]],

            // From September, so that summer time ends, and with some clocks that are wrong.
            Time = TestEvent.Start.AddDays(random.Next(500) == 0 ? random.Next(400) : 200).AddMinutes(5 * i),
        }).ToList();
        var whole = await DetectAsync(events, options);
        var pieced = new Outcome();
        var log = new List<Checkpoint>();
        foreach (var (number, part) in events.Chunk(700).Index())
        {
            var run = new Run(part) { FirstOffset = number * 700, Seed = number, State = Restore(log, options) };
            var outcome = await DetectAsync(Setup(options, 2), run);
            pieced.Alerts.AddRange(outcome.Alerts);
            pieced.Scores.AddRange(outcome.Scores);
            log = Needed([.. log, .. outcome.Checkpoints]);
        }

        Assert.Contains(whole.Alerts, alert => alert.Reason == AlertReason.Season);
        Assert.Equal(whole.Json, pieced.Json);
        Assert.Equal(whole.Scores, pieced.Scores);
        Assert.InRange(log.Sum(Bytes), 1, 3 * 2 * 40_000);
    }

    [Fact]
    public async Task Writing_follows_the_new_events_and_the_log_follows_the_state()
    {
        const int pointBytes = 8 * 8;
        var options = new DetectorOptions { K = 5, Window = CountOrDuration.Events(1000), MinScore = 50 };
        List<TestEvent> events =
        [
            .. TestEvent.Noise(1, 1000, features: 8).Select(each => each with { Key = "quiet" }),
            .. TestEvent.Noise(2, 30_000, features: 8, keys: 2),
        ];

        var outcome = await DetectAsync(Setup(options, 8), new Run(events) { State = Restore([], options) });

        Assert.InRange(outcome.Checkpoints.Sum(Bytes), events.Count * pointBytes, 2.5 * events.Count * pointBytes);

        // Twice the state, and one of its three keys more with what has come since, as a key is rewritten at once.
        Assert.InRange(Needed(outcome.Checkpoints).Sum(Bytes), 3000 * pointBytes, 3 * 3000 * pointBytes);
        Assert.Equal(3, Restore(Needed(outcome.Checkpoints), options).Keys.WarmWindows);
    }

    [Fact]
    public async Task The_log_stays_short_while_records_come_and_no_key_changes()
    {
        var options = Modes.All["plain"] with { Where = "key != 'other'" };
        var filtered = TestEvent.Noise(2, 3000).Select(each => each with { Key = "other" });
        var run = new Run([.. TestEvent.Noise(1, 200, keys: 2), .. filtered]) { LargestBatch = 5 };

        var outcome = await DetectAsync(Setup(options, 2), run with { State = Restore([], options) });

        Assert.InRange(outcome.Checkpoints.Count, 200, 500);
        Assert.InRange(Needed(outcome.Checkpoints).Count, 1, 10);
        Assert.Equal(2, Restore(Needed(outcome.Checkpoints), options).Keys.WarmWindows);
    }

    [Fact]
    public async Task A_running_mean_costs_its_new_events_and_not_its_history()
    {
        const int eventBytes = 2 * 8 * 8;
        var options = new DetectorOptions { K = 5, Window = CountOrDuration.Events(300), Smooth = 250, MinScore = 1e9 };
        var events = TestEvent.Noise(2, 20_000, features: 8, keys: 4);

        var outcome = await DetectAsync(Setup(options, 8), new Run(events) { State = Restore([], options) });

        Assert.InRange(outcome.Checkpoints.Sum(Bytes), events.Count * eventBytes, 2.5 * events.Count * eventBytes);
    }

    [Fact]
    public async Task Fields_that_come_in_separate_records_start_a_key_also_across_a_restore()
    {
        var options = new DetectorOptions { K = 5, Missing = MissingPolicy.Previous };
        string Record(int i) => $$"""{"key":"a","at":{{i}},"x{{i % 3}}":{{(i == 40 ? 99 : i % 3)}}}""";
        var setup = Setup(options, 3);

        var first = await DetectAsync(setup, new Run([Record(0), Record(1)]) { State = Restore([], options) });
        var rest = new Run([.. Enumerable.Range(2, 39).Select(Record)]) { State = Restore(first.Checkpoints, options) };
        var alert = Assert.Single((await DetectAsync(setup, rest)).Alerts);

        Assert.Equal((39, 2), (setup.Detectors[0].Counters[Counted.Events], setup.Detectors[0].Counters.Rejected));
        Assert.Equal([("x1", 99), ("x0", 0), ("x2", 2)], alert.Features.Select(each => (each.Name, each.Value)));
    }

    [Theory]
    [InlineData(999, 1)]
    [InlineData(KeysSection.Tag, KeysSection.Version + 1)]
    [InlineData(6, 99)]
    public void A_section_that_only_a_later_release_knows_is_not_taken_for_damage(int tag, int version)
    {
        var checkpoint = new Checkpoint(1, 1, []);
        checkpoint.Add(tag, version, state => state.Write(0));

        Assert.Throws<NewerStateException>(() => Restore([checkpoint], Modes.All["plain"]));
    }

    [Theory]
    [MemberData(nameof(SavedModes))]
    public async Task Damaged_bytes_are_refused_or_give_keys_that_work(string mode)
    {
        var options = Modes.Named(mode);
        var events = TestEvent.Noise(4, 120, keys: 2);
        var outcome = await DetectAsync(Setup(options, 2), new Run(events) { State = Restore([], options) });
        byte[] good =
        [
            .. outcome.Checkpoints.SelectMany(checkpoint => checkpoint.Pages).SelectMany(page => page.ToArray()),
        ];
        var (random, refused) = (new Random(4), 0);
        for (var round = 0; round < FuzzRounds; round++)
        {
            var bytes = good[..(random.Next(4) == 0 ? random.Next(1, good.Length) : good.Length)];
            for (var changes = random.Next(1, 4); changes > 0; changes--)
            {
                bytes[random.Next(random.Next(2) == 0 ? Math.Min(200, bytes.Length) : bytes.Length)] =
                    (byte)random.Next(256);
            }

            try
            {
                var restorer = new Restorer(DetectorDefinition.ForStream(options));
                restorer.Apply(1, Checkpoint.Format, new StateReader([bytes]));
                var run = new Run(events.Take(round % 10 == 0 ? 60 : 0)) { State = restorer.Finish() };
                Assert.DoesNotContain(run.Records.Count == 0
                    ? []
                    : (await DetectAsync(Setup(options, 2), run)).Scores, double.IsInfinity);
            }
            catch (Exception refusal) when (refusal is CorruptStateException or NewerStateException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, FuzzRounds / 4, FuzzRounds - 1);
    }

    private static int Bytes(Checkpoint checkpoint) => checkpoint.Pages.Sum(page => page.Length);
}
