using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;
using Ldof.Formats.Events;
using Ldof.Formats.Registry;
using Ldof.Kafka.Clients;

namespace Ldof.Kafka.Consuming;

/// <summary>A record of an input partition, or the partition's end.</summary>
/// <param name="Record">At the end, it has only the topic and the next offset.</param>
internal readonly record struct Fetched(int Partition, RawRecord Record, bool IsEnd)
{
    public string Topic => Record.Topic!;

    public long Offset => Record.Position;

    public TopicPartition Input => new(Topic, Partition);
}

/// <summary>
/// Does what a consumer's <c>Consume</c> does, rebalance callbacks included. That makes half a dozen objects for each
/// record, which costs a busy worker a tenth of its time. One thread calls this, and never after the consumer's end.
/// </summary>
internal sealed unsafe class RecordPoller(IConsumer<byte[]?, byte[]?> consumer, bool readsHeaders)
{
    private const int ChunkBytes = 64 * 1024;

    private readonly SafeHandle _client = Librdkafka.ClientOf(consumer);
    private string _topic = "";
    private (nint Topic, int Partition) _run;
    private long _runBytes;
    private byte[] _chunk = [];
    private int _used;

    /// <summary>False if nothing came in that time.</summary>
    /// <exception cref="ConsumeException"/>
    public bool TryPoll(TimeSpan wait, out Fetched fetched)
    {
        var message = Librdkafka.Poll(_client.DangerousGetHandle(), (int)wait.TotalMilliseconds);
        if (message is null)
        {
            fetched = default;
            return false;
        }

        try
        {
            fetched = message->Error switch
            {
                ErrorCode.NoError => new(message->Partition, RecordOf(message), IsEnd: false),
                ErrorCode.Local_PartitionEOF =>
                    new(message->Partition, new(message->Offset, default) { Topic = TopicOf(message) }, IsEnd: true),
                _ => throw FailureOf(message),
            };
            return true;
        }
        finally
        {
            Librdkafka.Destroy(message);
        }
    }

    private static byte[]? Copy(byte* bytes, nuint length) =>
        bytes is null ? null : new ReadOnlySpan<byte>(bytes, (int)length).ToArray();

    private RawRecord RecordOf(Librdkafka.Message* message)
    {
        long? timestamp = Librdkafka.Timestamp(message, null) is >= 0 and var milliseconds ? milliseconds : null;
        var value = message->Value is null ? default : CopyValue(message);
        var key = Copy(message->Key, message->KeyLength);
        var record = new RawRecord(message->Offset, value, key, timestamp) { Topic = TopicOf(message) };
        return readsHeaders
            && Librdkafka.Headers(message, out var headers) == ErrorCode.NoError
            && Librdkafka.LastHeader(headers, HeaderFrame.HeaderName, out var id, out var length) == ErrorCode.NoError
                ? HeaderFrame.Wrap(record, Copy(id, length))
                : record;
    }

    /// <summary>
    /// Values share chunks, which spares the collector. A chunk holds one partition's, as others may wait far longer
    /// for their turn, and is no larger than what came from it in a row, so a trickle wastes nothing.
    /// </summary>
    private ArraySegment<byte> CopyValue(Librdkafka.Message* message)
    {
        var value = new ReadOnlySpan<byte>(message->Value, (int)message->ValueLength);
        if (_run != (message->Topic, message->Partition))
        {
            _run = (message->Topic, message->Partition);
            _runBytes = 0;
            _used = _chunk.Length;
        }

        if (value.Length > _chunk.Length - _used)
        {
            _chunk = GC.AllocateUninitializedArray<byte>(Math.Max(value.Length, (int)Math.Min(_runBytes, ChunkBytes)));
            _used = 0;
        }

        var copy = new ArraySegment<byte>(_chunk, _used, value.Length);
        value.CopyTo(copy);
        _used += value.Length;
        _runBytes += value.Length;
        return copy;
    }

    private string TopicOf(Librdkafka.Message* message)
    {
        var name = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(Librdkafka.TopicName(message->Topic));
        return Ascii.Equals(name, _topic) ? _topic : _topic = Encoding.UTF8.GetString(name);
    }

    private ConsumeException FailureOf(Librdkafka.Message* message) => new(
        new() { Topic = message->Topic == 0 ? null : TopicOf(message), Partition = message->Partition },
        new Error(
            message->Error, Marshal.PtrToStringUTF8(Librdkafka.ErrorText(message)),
            isFatal: message->Error == ErrorCode.Local_Fatal));
}
