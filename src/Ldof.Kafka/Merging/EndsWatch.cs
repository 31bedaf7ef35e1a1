using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;

namespace Ldof.Kafka.Merging;

/// <summary>
/// Asks the brokers again and again where a topic's partitions end. Only an answer shows a partition to be idle, so
/// no broker that is away, frozen worker or open transaction lets a record go out of turn.
/// </summary>
internal sealed class EndsWatch
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Queue<(long At, long[] Ends)> _withinGrace = [];
    private volatile KnownEnds? _known;
    private volatile long[]? _latest;
    private long _askedAt;

    public EndsWatch(
        KafkaClients clients, string group, string topic, int partitions, TimeSpan grace, CancellationToken stop)
    {
        var interval = TimeSpan.FromMilliseconds(Math.Clamp(grace.TotalMilliseconds / 20, 50, 1000));
        Running = OwnThread.Run(() =>
        {
            // Its own client, whose questions do not queue behind fetches.
            using var consumer = clients.UncommittedConsumer(group);
            do
            {
                try
                {
                    Ask(consumer, topic, partitions, grace, stop);
                }
                catch (KafkaException)
                {
                    // The last answers stand, and the cluster check reports a broker that is away.
                }
            }
            while (!stop.WaitHandle.WaitOne(interval));
        });
    }

    public Task Running { get; }

    /// <summary>Null until the ends have been watched for the grace.</summary>
    public KnownEnds? Known => _known;

    /// <summary>Null before the first answer.</summary>
    public long[]? Latest => _latest;

    /// <summary>How long ago <see cref="Latest"/> was asked for.</summary>
    public TimeSpan Age => Stopwatch.GetElapsedTime(Volatile.Read(ref _askedAt));

    private void Ask(
        IConsumer<byte[]?, byte[]?> consumer, string topic, int partitions, TimeSpan grace, CancellationToken stop)
    {
        var askedAt = Stopwatch.GetTimestamp();
        var ends = new long[partitions];
        for (var p = 0; p < partitions; p++)
        {
            if (stop.IsCancellationRequested)
            {
                return;
            }

            ends[p] = consumer.QueryWatermarkOffsets(new TopicPartition(topic, p), Patience).High;
        }

        var beforeGrace = _known?.BeforeGrace;
        while (_withinGrace.TryPeek(out var oldest) && Stopwatch.GetElapsedTime(oldest.At, askedAt) >= grace)
        {
            beforeGrace = _withinGrace.Dequeue().Ends;
        }

        _withinGrace.Enqueue((Stopwatch.GetTimestamp(), ends));
        _known = beforeGrace is null ? null : new KnownEnds(ends, beforeGrace);
        _latest = ends;
        Volatile.Write(ref _askedAt, askedAt);
    }
}
