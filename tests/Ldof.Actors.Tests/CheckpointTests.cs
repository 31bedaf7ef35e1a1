using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Core.Streaming.State;
using Ldof.Testing.Streams;

namespace Ldof.Actors.Tests;

public sealed class CheckpointTests : DetectorTestKit
{
    /// <summary>LDOF_FUZZ_CASES makes the run longer.</summary>
    private static readonly int FuzzRounds =
        int.TryParse(Environment.GetEnvironmentVariable("LDOF_FUZZ_CASES"), out var rounds) ? rounds : 300;

    [Theory]
    [MemberData(nameof(AllModes))]
    public async Task Restoring_again_and_again_changes_no_alert(string mode)
    {
        var options = Modes.All[mode] with { MaxKeys = 7 };
        var random = new Random(11);
        var events = TestEvent.Noise(11, 3000, keys: 9).ConvertAll(each => random.Next(40) switch
        {
            0 => each with { Key = $"one-off {random.Next()}" },
            1 => each with { Time = each.Time!.Value.AddDays(random.Next(-400, 400)) },
            _ => each,
        });
        var (alerts, log) = (new List<string>(), new List<Checkpoint>());
        for (var from = 0; from < events.Count;)
        {
            var part = events.GetRange(from, Math.Min(random.Next(1, 400), events.Count - from));
            var run = new Run(part) { FirstOffset = from, Seed = from, State = Restore(log, options) };
            var outcome = await DetectAsync(Setup(options, 2, threads: random.Next(1, 4)), run);
            alerts.AddRange(outcome.Json);
            log = Needed([.. log, .. outcome.Checkpoints]);
            from += part.Count;
        }

        Assert.NotEmpty(alerts);
        Assert.Equal((await DetectAsync(events, options)).Json, alerts);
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
        Assert.InRange(Needed(outcome.Checkpoints).Sum(Bytes), 3000 * pointBytes, 2.5 * 3000 * pointBytes);
        Assert.Equal(3, Restore(Needed(outcome.Checkpoints), options).Keys.WarmWindows);
    }

    [Theory]
    [MemberData(nameof(AllModes))]
    public async Task Damaged_bytes_are_refused_or_give_keys_that_work(string mode)
    {
        var options = Modes.All[mode];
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

    private static List<Checkpoint> Needed(List<Checkpoint> log) =>
        log.FindAll(checkpoint => checkpoint.Number >= log[^1].OldestNeeded);

    private static PartitionState Restore(List<Checkpoint> log, DetectorOptions options)
    {
        var restorer = new Restorer(DetectorDefinition.ForStream(options));
        log.ForEach(checkpoint =>
            restorer.Apply(checkpoint.Number, Checkpoint.Format, new StateReader([.. checkpoint.Pages])));
        return restorer.Finish();
    }
}
