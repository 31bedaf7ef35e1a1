using Confluent.Kafka;
using Ldof.Kafka.Consuming;

namespace Ldof.Kafka.Merging;

/// <summary>Partition 0 of a merged topic, which stands for the whole. The group's consumer reads none of it.</summary>
internal sealed class MergedAssignment(
    TopicPartition input, IConsumer<byte[]?, byte[]?> consumer, PartitionOpener opener, Committer committer)
    : Assignment(input, consumer, opener, committer)
{
    private MergedReader? _reader;
    private bool _wanted;

    /// <param name="partitions">How many the topic has now.</param>
    public bool IsOutdated(int partitions) => _reader?.WentBack == true || _reader?.Partitions < partitions;

    /// <summary>Whether it waited for records, so that the group's consumer need not.</summary>
    public bool Poll(BatchQueue queue, TimeSpan wait)
    {
        if (!_wanted || _reader is null)
        {
            return false;
        }

        _reader.Poll(queue, wait);
        NextOffset = _reader.Sum;
        return true;
    }

    public override void SetReading(bool wanted) => _wanted = wanted;

    public override void UpdateEnd(bool ask) => High = _reader?.End ?? -1;

    public override void Dispose()
    {
        base.Dispose();
        _reader?.Dispose();
    }

    protected override void OnOpened(OwnedPartition partition) => _reader = Opener.ReadMerged(Input.Topic, partition);

    protected override bool IsAtEnd() => _reader?.IsAtEnd == true;

    protected override void BeforeMarker() =>
        Partition!.Merged!.RememberReached(NextOffset, _reader!.Offsets, Partition.Saved);
}
