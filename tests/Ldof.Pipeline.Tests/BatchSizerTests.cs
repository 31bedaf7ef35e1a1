namespace Ldof.Pipeline.Tests;

public sealed class BatchSizerTests
{
    private static readonly TimeSpan Quick = TimeSpan.FromMilliseconds(1);

    [Theory]
    [InlineData(1, 1, 2048)]
    [InlineData(1, 2000, 8192)]
    [InlineData(400, 2000, 20)]
    [InlineData(100_000, 2000, 1)]
    public void Batches_settle_at_a_number_of_events_however_many_a_record_holds(int perRecord, int keys, int records)
    {
        var size = new BatchSizer();

        for (var batch = 0; batch < 10; batch++)
        {
            size.Scored(size.Next, size.Next, size.Next * perRecord, keys, mostKeys: int.MaxValue, Quick);
        }

        Assert.Equal(records, size.Next);
    }

    [Theory]
    [InlineData(100_000, 300)]
    [InlineData(10, 2048)]
    public void Short_memory_bounds_the_keys_of_a_batch_and_not_its_events(int keys, int records)
    {
        var size = new BatchSizer();

        for (var batch = 0; batch < 10; batch++)
        {
            size.Scored(size.Next, size.Next, size.Next, Math.Min(keys, size.Next), mostKeys: 300, Quick);
        }

        Assert.Equal(records, size.Next);
    }
}
