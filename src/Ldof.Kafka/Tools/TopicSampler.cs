using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Formats.Events;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;

namespace Ldof.Kafka.Tools;

/// <summary>Reads the last records of a topic's partitions.</summary>
internal sealed class TopicSampler(KafkaClients clients, string topic)
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(10);

    /// <returns>The records of each partition that has any. Each gets an equal share of the limits.</returns>
    public List<List<RawRecord>> Read(int mostRecords, long mostBytes, string group, CancellationToken stop)
    {
        using var reader = new TopicReader(clients, [topic], "--topic", group);
        Dictionary<TopicPartition, Tail> open = [];
        reader.StartAdded(RequestTimeout, (partition, count) =>
        {
            var marks = reader.MarksOf(partition, RequestTimeout);
            open[partition] = new Tail(marks.High, []) { BytesLeft = mostBytes / count };
            return Math.Max(marks.Low, marks.High - Math.Max(1, mostRecords / count));
        });
        if (open.Count == 0)
        {
            throw reader.Failure(ErrorCode.UnknownTopicOrPart);
        }

        var samples = open.Values.Select(tail => tail.Records).ToList();
        for (var heardAt = Stopwatch.GetTimestamp(); open.Count > 0; stop.ThrowIfCancellationRequested())
        {
            if (reader.Next(TopicReader.PollWait) is { } fetched)
            {
                heardAt = Stopwatch.GetTimestamp();
                if (open.TryGetValue(fetched.Input, out var tail) && !tail.Add(fetched))
                {
                    open.Remove(fetched.Input);
                    reader.SetReading(fetched.Input, wanted: false);
                }
            }
            else if (Stopwatch.GetElapsedTime(heardAt) > RequestTimeout)
            {
                throw reader.Failure(ErrorCode.Local_TimedOut);
            }
        }

        return samples.FindAll(records => records.Count > 0);
    }

    private sealed record Tail(long End, List<RawRecord> Records)
    {
        public long BytesLeft { get; set; }

        /// <summary>False once no more are wanted.</summary>
        public bool Add(in Fetched fetched)
        {
            if (fetched is { IsEnd: false, Record.IsTombstone: false })
            {
                Records.Add(fetched.Record);
                BytesLeft -= fetched.Record.Value.Count;
            }

            return !fetched.IsEnd && fetched.NextOffset < End && BytesLeft > 0;
        }
    }
}
