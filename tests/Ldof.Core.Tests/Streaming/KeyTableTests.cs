using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Keys;

namespace Ldof.Core.Tests.Streaming;

public sealed class KeyTableTests
{
    private static readonly FeatureLayout Pair = new(["v[0]", "v[1]"]);
    private static readonly FeatureLayout Triple = new(["v[0]", "v[1]", "v[2]"]);

    private readonly KeyTable _table =
        new(new StreamOptions { Scoring = new() { K = 5 }, MaxKeys = 10 }, fillsMissing: false);

    [Theory]
    [InlineData(1, 300)]
    [InlineData(2, 2)]
    public void A_flood_evicts_no_busy_key_and_lets_a_new_one_warm_up(int eventsEach, int floodPerRound)
    {
        var busy = Enumerable.Range(0, 7).Select(i => Admit($"busy {i}", times: 100)).ToList();
        var (flooded, newcomer) = (0, new HashSet<Track?>());
        for (var round = 0; round < 100; round++)
        {
            for (var i = 0; i < floodPerRound; i++)
            {
                Admit($"flood {flooded++}", eventsEach);
            }

            Assert.Equal(busy, Enumerable.Range(0, 7).Select(i => Admit($"busy {i}")));
            newcomer.Add(round < 50 ? null : Admit("real", times: eventsEach * eventsEach));
            Assert.InRange(_table.WarmWindows + _table.WarmingWindows, 7, 10);
        }

        Assert.Equal(8, _table.WarmWindows);
        Assert.Single(newcomer.OfType<Track>());
        Assert.True(_table.Evictions > flooded / 2);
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

        Assert.All(Enumerable.Range(0, 10), i => Assert.True(Admit($"live {i}")!.Usage.Events > 50));
    }

    [Fact]
    public void An_array_of_another_length_is_rejected_until_it_is_the_rule()
    {
        var first = Admit("a", times: 50);

        Assert.Null(_table.Admit("a", Triple, new double[3], hasTime: false, out var rejection));
        Assert.Equal(RejectReason.WrongLength, rejection!.Reason);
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
        var table =
            new KeyTable(new StreamOptions { Cooldown = CountOrDuration.Time(TimeSpan.FromMinutes(1)) }, fillsMissing: false);

        Assert.Null(table.Admit("a", Pair, new double[2], hasTime: false, out var rejection));
        Assert.Equal(RejectReason.BadTime, rejection!.Reason);
    }

    private Track? Admit(string key, int times = 1, FeatureLayout? layout = null) => Enumerable.Range(0, times)
        .Select(time => _table.Admit(key, layout ?? Pair, new double[(layout ?? Pair).Count], hasTime: false, out _))
        .ToList()[^1];
}
