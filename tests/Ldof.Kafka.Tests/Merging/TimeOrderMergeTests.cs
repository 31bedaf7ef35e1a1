using Ldof.Formats.Events;
using Ldof.Kafka.Merging;

namespace Ldof.Kafka.Tests.Merging;

public sealed class TimeOrderMergeTests
{
    private const long Second = TimeSpan.TicksPerSecond;
    private const long Year = 365 * TimeSpan.TicksPerDay;

    [Fact]
    public void The_order_is_that_of_time_however_the_records_are_fetched()
    {
        var topic = Topic(seed: 1);
        var expected = topic.SelectMany((times, p) => times.Select((time, offset) => (time, p, offset)))
            .Order()
            .Select(each => (each.p, (long)each.offset));

        Assert.All(Enumerable.Range(0, 10), seed => Assert.Equal(expected, Merge(topic, seed, [Start]).Order));
    }

    [Fact]
    public void A_wrong_timestamp_holds_no_partition_up_and_lets_none_go_early()
    {
        var topic = Topic(seed: 2);
        var right = Merge(topic, seed: 0, [Start]).Order;
        topic[0][100] += Year;
        topic[0][101] += Year;
        topic[1][200] -= Year;
        topic[2][50] -= Year;
        (int, long)[] wrong = [(0, 100), (0, 101), (1, 200), (2, 50)];

        var orders = Enumerable.Range(0, 10).Select(seed => Merge(topic, seed, [Start]).Order).ToList();

        Assert.Equal(right.Except(wrong), orders[0].Except(wrong));
        Assert.All(orders, order => Assert.Equal(orders[0], order));
    }

    [Fact]
    public void It_passes_exactly_through_offsets_that_another_order_led_to()
    {
        long[] stop = [300, 7, 20, 0];

        var (order, sums) = Merge(Topic(seed: 3), seed: 0, [Start, (stop.Sum(), stop)]);

        Assert.Equal(
            order.Select(each => each.Offset < stop[each.Partition]), sums.Select(before => before < stop.Sum()));
    }

    [Fact]
    public void An_idle_partition_is_waited_for_until_the_broker_confirms_that_the_grace_is_over()
    {
        var merge = new TimeOrderMerge([(0, [0, 0])]);
        merge.Buffers[0].Add(Record(offset: 0, time: Year));

        Assert.Equal(-1, merge.Next(ends: null));
        Assert.Equal(-1, merge.Next(new KnownEnds(Now: [1, 0], BeforeGrace: [0, 0])));
        Assert.Equal(-1, merge.Next(new KnownEnds(Now: [1, 1], BeforeGrace: [1, 0])));
        Assert.Equal(0, merge.Next(new KnownEnds(Now: [1, 0], BeforeGrace: [1, 0])));
    }

    private static (long, long[]) Start => (0, new long[4]);

    /// <summary>Two partitions side by side, one that is hours ahead, and one that is empty.</summary>
    private static long[][] Topic(int seed)
    {
        var random = new Random(seed);
        long[] Times(long from) => [.. Enumerable.Range(0, 600).Select(_ => from += random.Next(3) * Second)];
        return [Times(2 * Year), Times(2 * Year), Times((2 * Year) + (5 * TimeSpan.TicksPerHour)), []];
    }

    private static TimedRecord Record(long offset, long time) => new(new RawRecord(offset, Array.Empty<byte>()), time);

    /// <summary>Each record's partition and offset, and the merged offset before it.</summary>
    private static (List<(int Partition, long Offset)> Order, List<long> Sums) Merge(
        long[][] topic, int seed, (long, long[])[] stops)
    {
        var random = new Random(seed);
        var merge = new TimeOrderMerge(stops);
        long[] ends = [.. topic.Select(times => times.LongLength)];
        List<(int, long)> order = [];
        List<long> sums = [];
        while (order.Count < ends.Sum())
        {
            var fetched = random.Next(topic.Length);
            var buffer = merge.Buffers[fetched];
            for (var count = random.Next(50); count > 0 && buffer.Fetched < ends[fetched]; count--)
            {
                buffer.Add(Record(buffer.Fetched, topic[fetched][buffer.Fetched]));
            }

            while (merge.Next(new KnownEnds(ends, ends)) is >= 0 and var partition)
            {
                sums.Add(merge.Sum);
                order.Add((partition, merge.Take(partition).Position));
            }
        }

        Assert.Equal(ends.Sum(), merge.Sum);
        return (order, sums);
    }
}
