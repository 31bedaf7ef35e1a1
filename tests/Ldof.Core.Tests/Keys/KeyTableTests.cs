using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.State;

namespace Ldof.Core.Tests.Keys;

public sealed class KeyTableTests
{
    private static readonly FeatureLayout Pair = new(["v[0]", "v[1]"]);
    private static readonly FeatureLayout Triple = new(["v[0]", "v[1]", "v[2]"]);

    private readonly Counters _counters = new();
    private Preparer _preparer = null!;
    private BatchContext _context = null!;
    private Rejection? _rejection;

    public KeyTableTests() => Start(new DetectorOptions { K = 5, MaxKeys = 10 });

    [Theory]
    [InlineData(1, 300)]
    [InlineData(2, 2)]
    public void A_flood_evicts_no_busy_key_and_lets_a_new_one_warm_up(int eventsEach, int floodPerRound)
    {
        var busy = Enumerable.Range(0, 7).Select(i => Admit($"busy {i}", times: 100)).ToList();
        var (flooded, newcomer) = (0, new HashSet<KeyHandle?>());
        for (var round = 0; round < 100; round++)
        {
            for (var i = 0; i < floodPerRound; i++)
            {
                Admit($"flood {flooded++}", eventsEach);
            }

            Assert.Equal(busy, Enumerable.Range(0, 7).Select(i => Admit($"busy {i}")));
            newcomer.Add(round < 50 ? null : Admit("real", times: eventsEach * eventsEach));
            Assert.InRange(_counters[Counted.WarmWindows] + _counters[Counted.WarmingWindows], 7, 10);
        }

        Assert.Equal(8, _counters[Counted.WarmWindows]);
        Assert.Single(newcomer.OfType<KeyHandle>());
        Assert.True(_counters[Counted.Evictions] > flooded / 2);
    }

    [Fact]
    public void Dead_keys_make_way_for_live_ones()
    {
        for (var i = 0; i < 10; i++)
        {
            Admit($"dead {i}", times: 1000);
        }

        for (var i = 0; i < 1000; i++)
        {
            Admit($"live {i % 10}");
        }

        Assert.All(Enumerable.Range(0, 10), i =>
            Assert.True(Admit($"live {i}") is { } key && _context.Partition.Opening.Keys.Find(key.Name)!.Events > 50));
    }

    [Fact]
    public void An_array_of_another_length_is_rejected_until_it_is_the_rule()
    {
        var first = Admit("a", times: 50);

        Assert.Null(Admit("a", layout: Triple));
        Assert.Equal(RejectReason.WrongLength, _rejection!.Reason);
        Assert.Same(first, Admit("a"));
        Assert.Null(Admit("a", times: 5, Triple));
        Assert.Same(Triple, Admit("a", layout: Triple)!.Layout);
    }

    [Fact]
    public void A_bad_first_event_does_not_block_its_key()
    {
        Admit("a", layout: Triple);

        Assert.Same(Pair, Admit("a", times: 2)!.Layout);
    }

    [Fact]
    public void An_event_without_a_time_is_rejected_where_time_matters()
    {
        Start(new DetectorOptions { Cooldown = CountOrDuration.Time(TimeSpan.FromMinutes(1)) });

        Assert.Null(Admit("a"));
        Assert.Equal(RejectReason.BadTime, _rejection!.Reason);
    }

    [Fact]
    public void Keys_that_are_forgotten_while_windows_are_refilled_are_not_counted_again()
    {
        _context = _context with { IsMuted = true };

        Assert.All(Enumerable.Range(0, 30), i => Assert.NotNull(Admit($"key {i}", times: 2)));

        Assert.Equal((0, 10), (_counters[Counted.Evictions], _counters[Counted.WarmingWindows]));
    }

    [Fact]
    public void A_restored_table_forgets_keys_that_have_had_no_event_in_the_same_order()
    {
        var table = Table(maxKeys: 10);
        table.Touch(table.Add("in an interval", Pair));
        table.Changed(table.Add("rejected", Pair));
        var restored = Restored(table, maxKeys: 10);

        Assert.All([table, restored], each =>
        {
            List<string?> forgotten = [];
            each.Forgotten += key => forgotten.Add(key.Name);
            for (var i = 0; forgotten.Count < 2; i++)
            {
                each.Touch(each.Add($"flood {i}", Pair));
            }

            Assert.Equal(["in an interval", "rejected"], forgotten);
        });
    }

    [Fact]
    public void A_lowered_limit_forgets_keys_at_an_event_and_not_while_another_stage_goes_through_them()
    {
        var table = Table(maxKeys: 10);
        foreach (var key in Enumerable.Range(0, 5).Select(i => table.Add($"key {i}", Pair)))
        {
            table.Count(key);
            table.Count(key);
        }

        var lowered = Restored(table, maxKeys: 2);
        lowered.All.ToList().ForEach(lowered.Changed);
        Assert.Equal(5, lowered.WarmingWindows);

        lowered.Count(lowered.Find("key 0")!);
        Assert.Equal(["key 0", "key 4"], lowered.All.Select(key => key.Handle.Name).Order());
    }

    private static DetectorDefinition Limited(int maxKeys) => DetectorDefinition.ForStream(new() { MaxKeys = maxKeys });

    private static KeyTable Table(int maxKeys) => Restorer.Empty(Limited(maxKeys), isSaved: true).Keys;

    private static KeyTable Restored(KeyTable table, int maxKeys)
    {
        var restorer = new Restorer(Limited(maxKeys));
        restorer.Apply(1, Checkpoint.Format, new StateReader([.. table.Planner!.Next().Pages]));
        return restorer.Finish().Keys;
    }

    private void Start(DetectorOptions options)
    {
        var detector = DetectorDefinition.ForStream(options);
        _preparer = new Preparer(detector);
        _context = new BatchContext(new DetectorPartition("events", 0, Restorer.Empty(detector), _counters));
    }

    /// <summary>The key of the last of these events; null if that was rejected.</summary>
    private KeyHandle? Admit(string key, int times = 1, FeatureLayout? layout = null)
    {
        var batch = new Observations(_context, times);
        for (var position = 0; position < times; position++)
        {
            batch.Reserve((layout ?? Pair).Count).Clear();
            batch.Add(new EventOrigin(position), layout ?? Pair, key);
        }

        using var points = _preparer.Prepare(batch);
        _rejection = points.Rejected.Find(rejected => rejected.Position == times - 1).Rejection;
        return _rejection is null ? points.All[^1].Key : null;
    }
}
