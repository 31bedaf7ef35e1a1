namespace Ldof.Pipeline.Tests;

public sealed class BatchSizerTests
{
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
            size.Scored(size.Next, size.Next, size.Next * perRecord, keys, TimeSpan.FromMilliseconds(1));
        }

        Assert.Equal(records, size.Next);
    }
}
