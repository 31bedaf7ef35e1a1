using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Formats.Events;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;

namespace Ldof.Kafka.Tools;

/// <summary>Reads the last records of a topic's partitions. It joins no group and commits nothing.</summary>
internal sealed class TopicSampler(KafkaClients clients, string topic)
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(10);

    /// <returns>The records of each partition that has any. Each gets an equal share of the limits.</returns>
    public List<List<RawRecord>> Read(int mostRecords, long mostBytes, string group, CancellationToken stop)
    {
        using var reader = new TopicReader(clients, topic, "--topic", group);
        var consumer = reader.Consumer;
        var partitions = reader.Partitions(RequestTimeout);
        if (partitions.Count == 0)
        {
            throw reader.Failure(ErrorCode.UnknownTopicOrPart);
        }

        try
        {
            var share = Math.Max(1, mostRecords / partitions.Count);
            var tails = partitions.ToDictionary(
                partition => partition,
                partition => new Tail(consumer.QueryWatermarkOffsets(partition, RequestTimeout)));
            var open = partitions.Where(partition => tails[partition].End > tails[partition].Start).ToHashSet();
            consumer.Assign(open.Select(partition => new TopicPartitionOffset(
                partition, Math.Max(tails[partition].Start, tails[partition].End - share))));
            for (var heardAt = Stopwatch.GetTimestamp(); open.Count > 0; stop.ThrowIfCancellationRequested())
            {
                if (reader.Next() is { } fetched)
                {
                    heardAt = Stopwatch.GetTimestamp();
                    if (open.Contains(fetched.Input)
                        && !tails[fetched.Input].Add(fetched, mostBytes / partitions.Count))
                    {
                        open.Remove(fetched.Input);
                        consumer.Pause([fetched.Input]);
                    }
                }
                else if (Stopwatch.GetElapsedTime(heardAt) > RequestTimeout)
                {
                    throw reader.Failure(ErrorCode.Local_TimedOut);
                }
            }

            return [.. partitions.Select(partition => tails[partition].Records).Where(records => records.Count > 0)];
        }
        catch (KafkaException failed)
        {
            throw reader.Failure(failed.Error);
        }
    }

    private sealed class Tail(WatermarkOffsets offsets)
    {
        private long _bytes;

        public long Start => offsets.Low;

        public long End => offsets.High;

        public List<RawRecord> Records { get; } = [];

        /// <summary>False once no more are wanted.</summary>
        public bool Add(in Fetched fetched, long mostBytes)
        {
            if (fetched is { IsEnd: false, Record.IsTombstone: false })
            {
                Records.Add(fetched.Record);
                _bytes += fetched.Record.Value.Count;
            }

            return !fetched.IsEnd && fetched.Offset + 1 < End && _bytes < mostBytes;
        }
    }
}
