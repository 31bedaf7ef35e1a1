using Ldof.Testing.Kafka.Clusters;

namespace Ldof.Testing.Kafka.Proxy;

/// <summary>
/// Makes partition 0 look as transactions and compaction leave it. Batches are named by their first offsets.
/// </summary>
internal sealed class TransactionalLog(string topic)
{
    public const int FetchVersion = 4;
    public const int ListOffsetsVersion = 2;

    private const long Producer = 7;
    private const int AttributesAt = 21;
    private const int ProducerAt = 43;

    /// <summary>Where an open transaction begins, if one does.</summary>
    public long? LastStable { get; set; }

    public long? Aborted { get; init; }

    /// <summary>A batch of one record, whose key is that of a marker.</summary>
    public long? Marker { get; init; }

    public long? Compacted { get; init; }

    /// <summary>To the clients that connect from now on.</summary>
    public TransactionalLog ShowOn(EmbeddedCluster cluster)
    {
        cluster.SetVersion(Api.Fetch, FetchVersion);
        cluster.SetVersion(Api.ListOffsets, ListOffsetsVersion);
        cluster.Proxy!.Rewrite = Rewrite;
        return this;
    }

    private byte[] Rewrite(Request request, byte[] body) => request.Api switch
    {
        Api.ListOffsets when request.Body[4] == 1 => EachPartition(body, ListedOffset),
        Api.Fetch => EachPartition(body, Fetched),
        _ => body,
    };

    private byte[] EachPartition(byte[] body, Func<Fields, bool, byte[]> partition)
    {
        var fields = new Fields(body, at: 4);
        var topics = fields.Int32();
        var reply = body[..8].ToList();
        for (var t = 0; t < topics; t++)
        {
            var (name, partitions) = (fields.Text(), fields.Int32());
            reply.AddRange([.. Frames.Text(name), .. Frames.Number(partitions, 4)]);
            for (var p = 0; p < partitions; p++)
            {
                var head = fields.Take(6);
                reply.AddRange([.. head, .. partition(fields, name == topic && new Fields(head).Int32() == 0)]);
            }
        }

        return [.. reply];
    }

    private byte[] ListedOffset(Fields fields, bool isOurs) =>
        [.. fields.Take(8), .. Frames.Number(Stable(fields.Int64(), isOurs), 8)];

    private byte[] Fetched(Fields fields, bool isOurs)
    {
        var (end, _, _) = (fields.Int64(), fields.Int64(), fields.Take(16 * fields.Int32()));
        var records = fields.Take(fields.Int32());
        records = isOurs ? [.. Batches(records).SelectMany(AsStored)] : records;
        byte[] aborted = isOurs && Aborted is { } first
            ? [.. Frames.Number(1, 4), .. Frames.Number(Producer, 8), .. Frames.Number(first, 8)]
            : Frames.Number(0, 4);
        return
        [
            .. Frames.Number(end, 8), .. Frames.Number(Stable(end, isOurs), 8), .. aborted,
            .. Frames.Number(records.Length, 4), .. records,
        ];
    }

    private long Stable(long end, bool isOurs) => isOurs ? Math.Min(end, LastStable ?? end) : end;

    private static IEnumerable<byte[]> Batches(byte[] records)
    {
        for (var fields = new Fields(records); fields.At < records.Length;)
        {
            yield return fields.Take(12 + new Fields(records, fields.At + 8).Int32());
        }
    }

    private byte[] AsStored(byte[] batch)
    {
        var first = new Fields(batch).Int64();
        if (first >= LastStable)
        {
            return [];
        }

        if (first == Compacted)
        {
            // Compaction may keep a batch's header, and with it the offsets that it spanned.
            return [.. batch[..8], .. Frames.Number(49, 4), .. batch[12..57], .. Frames.Number(0, 4)];
        }

        if (first == Aborted || first == Marker)
        {
            batch[AttributesAt + 1] |= (byte)(first == Marker ? 0x30 : 0x10);
            Frames.Number(Producer, 8).CopyTo(batch, ProducerAt);
        }

        return batch;
    }
}
