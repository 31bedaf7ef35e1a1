using System.Text;
using Ldof.Core;
using Ldof.Core.State;
using Ldof.Kafka.State;

namespace Ldof.Kafka.Tests.State;

public sealed class StateLogTests
{
    private static readonly int FuzzRounds =
        int.TryParse(Environment.GetEnvironmentVariable("LDOF_FUZZ_CASES"), out var rounds) ? rounds : 300;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void No_crash_compaction_or_former_owner_harms_the_state(int detectors)
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var (world, random) = (new StateWorld(detectors), new Random(seed));
            List<StateWorld.Owner> owners = [world.TakeOver()];
            for (var step = 0; step < 2500 * detectors; step++)
            {
                // Former owners wake at any later time, and write whatever they still had in hand.
                owners[random.Next(5) == 0 ? random.Next(owners.Count) : ^1].Step(random);
                if (random.Next(20) == 0)
                {
                    world.Compact();
                }

                if (step > 0 && random.Next(60) == 0)
                {
                    var committed = world.Committed;
                    owners.Add(world.TakeOver());
                    Assert.Empty(owners[^1].Takeovers.SelectMany(each => each.Plan.Warnings));
                    Assert.All(owners[^1].Takeovers, each => Assert.True(each.Plan.ReadFrom >= committed));
                }
            }

            Assert.True(world.Committed > 300);
        }
    }

    [Fact]
    public void What_is_obsolete_is_tombstoned_so_the_topic_stays_the_size_of_the_state()
    {
        var world = Running(steps: 3000);

        Assert.True(world.Topic.Count > 2000);
        Assert.InRange(world.LiveKeys.Count, 5, 50);
        Assert.All(world.Topic, record => Assert.InRange(record.Value?.Length ?? 0, 0, 500));
    }

    [Fact]
    public void A_restore_reads_the_state_and_not_the_history_even_if_nothing_is_compacted()
    {
        var (world, random) = (Running(steps: 3000), new Random(1));
        for (var takeovers = 0; takeovers < 20; takeovers++)
        {
            var owner = world.TakeOver();
            Assert.Empty(owner.Takeover.Plan.Warnings);
            Assert.InRange(world.RecordsRead, 5, 300);
            owner.Step(random, times: random.Next(30, 90));
        }

        Assert.InRange(world.LiveKeys.Count, 5, 60);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void What_a_former_owner_wrote_too_late_is_deleted_after_the_next_takeover(int detectors)
    {
        var (world, random) = (new StateWorld(detectors), new Random(detectors));
        var former = world.TakeOver();
        former.Step(random, times: 200);
        former.FinishSaving(random);
        var epoch = former.Takeover.Opening.Epoch;
        bool IsFormers(string key) => key.Contains($"/chunk/{epoch}/") || key.Contains($"/manifest/{epoch}/");
        var present = world.TakeOver();
        former.Step(random, times: 50);
        present.Step(random, times: 1000);
        world.Compact();
        Assert.Contains(world.LiveKeys, IsFormers);

        world.TakeOver().Step(random, times: 100);

        Assert.DoesNotContain(world.LiveKeys, IsFormers);
        Assert.Empty(world.TakeOver().Takeovers.SelectMany(each => each.Plan.Warnings));
    }

    [Fact]
    public void The_older_copy_of_a_record_that_was_written_twice_is_no_stray()
    {
        var world = Running(steps: 1000);
        world.Compact();
        var inUse = world.LiveKeys;
        world.PutFirst([.. world.Topic.Select(record => StateRecord.Frame(Encoding.UTF8.GetString(record.Key!), []))]);

        var takeover = world.TakeOver().Takeover;

        Assert.NotEmpty(takeover.Chunks.Runs);
        Assert.All(takeover.Chunks.Runs, run =>
        {
            Assert.Contains(takeover.Keys.Chunk(run.Epoch, run.First), inUse);
            Assert.DoesNotContain(takeover.Keys.Chunk(run.Epoch, run.First), takeover.Leftovers);
        });
    }

    [Fact]
    public void State_from_a_newer_release_is_refused_with_the_cure()
    {
        var world = Running(steps: 100);
        world.Topic.Add(
            StateRecord.Frame("group/events/0/manifest/99/1", "anything"u8, StateRecord.CurrentVersion + 1));

        Assert.Contains("--state-topic", Assert.Throws<LdofException>(world.TakeOver).Message);
    }

    [Fact]
    public void A_damaged_record_is_reported_and_scores_stay_right_or_the_loss_is_said()
    {
        var random = new Random(1);
        for (var round = 0; round < FuzzRounds / 5; round++)
        {
            var world = Running(steps: 150 + (round % 50));
            world.Compact();
            var value = world.Topic[random.Next(world.Topic.Count)].Value!;
            value[random.Next(value.Length)] ^= (byte)random.Next(1, 256);

            var owner = world.TakeOver();

            var warnings = string.Concat(owner.Takeover.Plan.Warnings);
            Assert.Contains("corrupt", warnings);
            for (var step = 0; step < 100 && !warnings.Contains("less history"); step++)
            {
                owner.Step(random);
            }
        }
    }

    [Fact]
    public void Any_payload_in_a_good_frame_gives_a_plan_or_passes_for_newer_state()
    {
        var (random, world) = (new Random(2), Running(steps: 200));
        world.Compact();
        var good = world.Topic.ToList();
        var kept = 0;
        for (var round = 0; round < FuzzRounds; round++)
        {
            var victim = random.Next(good.Count);
            var payload = StateFrame.Open(good[victim].Key, good[victim].Value!)!.Value.Payload.ToArray();
            payload[random.Next(payload.Length)] =
                (byte)(random.Next(2) == 0 ? random.Next(256) : "0129-[{\""[random.Next(8)]);
            world.Topic.Clear();
            world.Topic.AddRange(good);
            world.Topic[victim] = StateRecord.Frame(
                Encoding.UTF8.GetString(good[victim].Key!),
                payload.AsSpan(0, random.Next(4) == 0 ? random.Next(payload.Length) : payload.Length));

            try
            {
                var plan = world.TakeOver().Takeover.Plan;
                Assert.InRange(plan.ReadFrom, 0, plan.AlertFrom);
                kept += plan.KeepsState ? 1 : 0;
            }
            catch (LdofException unknownSection)
            {
                Assert.Contains("newer release", unknownSection.Message);
            }
        }

        Assert.InRange(kept, 1, FuzzRounds - 1);
    }

    private static StateWorld Running(int steps)
    {
        var (world, random) = (new StateWorld(), new Random(steps));
        world.TakeOver().Step(random, steps);
        return world;
    }
}
