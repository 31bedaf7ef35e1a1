using Confluent.Kafka;
using Ldof.Formats.Events;
using Ldof.Formats.Registry;
using Serilog;

namespace Ldof.Kafka.Consuming;

/// <summary>A record of a partition, or the partition's end.</summary>
/// <param name="Record">At the end, it has only the topic and the next offset.</param>
internal readonly record struct Fetched(int Partition, RawRecord Record, bool IsEnd)
{
    public string Topic => Record.Topic!;

    public long Offset => Record.Position;

    /// <summary>An end also tells of offsets that hold no record, such as transaction markers.</summary>
    public long NextOffset => IsEnd ? Offset : Offset + 1;

    public TopicPartition Input => new(Topic, Partition);

    /// <param name="kind">What the record should have been.</param>
    public void WarnOfNo(string kind, ILogger log)
    {
        if (!Record.IsTombstone)
        {
            log.Warning(
                "Record {Topic:l}/{Partition}/{Offset} is no {Kind:l}, and is passed over", Topic, Partition, Offset,
                kind);
        }
    }
}

/// <summary>Polls a consumer, and gives its results in the form that the decoders take.</summary>
internal sealed class RecordPoller(IConsumer<byte[]?, byte[]?> consumer)
{
    private string _topic = "";

    /// <summary>False if nothing came in that time. Throws what a rebalance handler has thrown.</summary>
    /// <exception cref="ConsumeException"/>
    public bool TryPoll(TimeSpan wait, out Fetched fetched)
    {
        var result = consumer.Consume(wait);
        fetched = result is null ? default : new(result.Partition, RecordOf(result), result.IsPartitionEOF);
        return result is not null;
    }

    private RawRecord RecordOf(ConsumeResult<byte[]?, byte[]?> result)
    {
        // Each result has its own copy of the name, which a window that keeps records would keep too.
        _topic = result.Topic == _topic ? _topic : result.Topic;
        var message = result.Message;
        long? timestamp = message?.Timestamp.UnixTimestampMs is >= 0 and var milliseconds ? milliseconds : null;
        var record = new RawRecord(result.Offset, message?.Value!, message?.Key, timestamp)
        {
            Topic = _topic,
            Headers = message?.Headers is { Count: > 0 } headers
                ? [.. headers.Select(header => (header.Key, (byte[]?)header.GetValueBytes()))]
                : null,
        };
        return message?.Headers?.TryGetLastBytes(HeaderFrame.HeaderName, out var id) == true
            ? HeaderFrame.Wrap(record, id)
            : record;
    }
}
