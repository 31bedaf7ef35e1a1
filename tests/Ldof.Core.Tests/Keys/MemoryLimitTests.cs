using Ldof.Core.Batches;
using Ldof.Core.Keys;
using Ldof.Core.Tests.Support;

namespace Ldof.Core.Tests.Keys;

/// <summary>Of a limit of 1,000 units, the keys may take 700. A test says how much is used.</summary>
public sealed class MemoryLimitTests
{
    private const long Unit = 800_000;

    private readonly MemoryLimit _memory;
    private long _live;
    private long _garbage;

    public MemoryLimitTests() => _memory = new MemoryLimit(1000 * Unit, generation =>
        Unit * (_live + (_garbage = generation == GC.MaxGeneration ? 0 : _garbage)));

    [Fact]
    public void Garbage_costs_no_key()
    {
        var stream = new SavedStream(_memory);
        stream.Send(["a"]);
        (_live, _garbage) = (600, 390);
        stream.Send(["a", "b"]);

        Assert.Equal(["a", "b"], stream.Keys);
    }

    [Fact]
    public void Full_memory_takes_no_new_key_and_names_it_until_there_is_room()
    {
        var stream = new SavedStream(_memory);
        stream.Send(["a"]);
        (_live, _garbage) = (700, 200);
        stream.Send(["a", "b"], minutes: 3);

        Assert.Equal(["a"], stream.Keys);
        var counters = stream.Counters;
        Assert.Equal((3, "b", 7), (counters[Counted.Unwatched], counters.UnwatchedKey, counters.Valid));

        _live = 500;
        stream.Send(["a", "b"]);
        Assert.Equal(["a", "b"], stream.Keys);
    }

    [Fact]
    public void A_flood_in_an_idle_partition_goes_before_the_established_keys_of_a_busy_one()
    {
        var (busy, idle) = (new SavedStream(_memory), new SavedStream(_memory));
        busy.Send(Names("host", 10), minutes: 100);
        idle.Send(Names("warm", 40), minutes: 20);
        idle.Send(Names("once", 10));
        _live = 1000;
        busy.Send(Names("host", 10));
        idle.Send([]);

        Assert.Equal(Names("host", 10), busy.Keys);
        Assert.InRange(idle.Counters[Counted.Shed], 18, 19);
        Assert.Equal(Names("warm", idle.Keys.Count()), idle.Keys);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_newest_of_equal_keys_make_way_for_good_and_their_incidents_end(bool inRestore)
    {
        var stream = new SavedStream(inRestore ? null : _memory);
        stream.Send(Names("host", 8), minutes: 100);
        stream.Send(Names("host", 8), rise: 50);
        _live = 900;
        if (inRestore)
        {
            stream.Restore(_memory);
        }

        stream.Send(Names("host", 6), rise: 50);
        stream.Restore();

        Assert.Equal(Names("host", 6), stream.Keys);
        Assert.Equal(
            ["host 06", "host 07"],
            stream.Alerts.Where(
                alert => alert.Outcome == IncidentOutcome.Forgotten).Select(alert => alert.Key).Order());
    }

    private static string[] Names(string prefix, int count) =>
        [.. Enumerable.Range(0, count).Select(i => $"{prefix} {i:D2}")];
}
