using System.Diagnostics;
using System.Text;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Kafka.Tools;

/// <summary>
/// Sends a file's rows to a topic, bad rows too: as JSON, or as they are under a format. Rows without a key all go to
/// partition 0, to keep their order.
/// </summary>
/// <param name="rate">Rows a second; 0 for as fast as they go.</param>
internal sealed class Feeder(KafkaClients clients, string topic, double rate, ILogger log) : IDisposable
{
    private const int RowsInFlight = 5000;

    private readonly Publisher _publisher = new(clients);
    private readonly Queue<(long Line, Task Send)> _inFlight = [];
    private RetentionCheck? _retention;
    private long _startedAt;

    public long Sent { get; private set; }

    /// <summary>Rows that the topic refused as too large.</summary>
    public long LeftOut { get; private set; }

    /// <summary>Ends when the broker has acknowledged every row.</summary>
    public async Task FeedAsync(EventFile file, Action? onProgress, CancellationToken stop)
    {
        if (_startedAt == 0)
        {
            await OwnThread.Run(CheckBroker).WaitAsync(stop);
            _startedAt = Stopwatch.GetTimestamp();
        }

        await OwnThread.Run(() => Feed(file, onProgress, stop)).WaitAsync(stop);
    }

    /// <summary>How many of the rows sent the broker has already deleted.</summary>
    public long CountDropped() => _retention?.Dropped() ?? 0;

    public void Dispose()
    {
        _retention?.Dispose();
        _publisher.Dispose();
    }

    private static string? KeyOf(in RawRecord record, IRecordDecoder decoder)
    {
        using var read = new Observations(context: null, capacity: 1);
        decoder.Decode(record, [read]);
        return read.Events is [var first, ..] ? first.Key : null;
    }

    private void CheckBroker()
    {
        try
        {
            _retention = new RetentionCheck(clients, topic, _publisher.CountPartitions(topic));
        }
        catch (KafkaException garbled) when (garbled.Error.Code == ErrorCode.Local_BadMsg)
        {
            // An old broker's answer about a topic that it is just creating.
        }
        catch (KafkaException)
        {
            throw new LdofException($"Nothing was sent: {ClusterCheck.Unreachable(clients)}.");
        }
    }

    private void Feed(EventFile file, Action? onProgress, CancellationToken stop)
    {
        var decoder = file.CreateDecoder();
        var records = new RawRecord[256];
        try
        {
            for (int count; (count = file.Read(records)) > 0; onProgress?.Invoke())
            {
                foreach (var record in records.AsSpan(0, count))
                {
                    KeepPace(stop);
                    var key = KeyOf(record, decoder) is { } text ? Encoding.UTF8.GetBytes(text) : null;
                    var target = new TopicPartition(topic, key is null ? 0 : Partition.Any);
                    var value = file.Format is null ? decoder.ToJson(record, detector: 0) : [.. record.Value];
                    var sending = _publisher.SendAsync(target, new() { Key = key, Value = value }, stop);
                    _inFlight.Enqueue((record.Line, sending));
                    Settle(RowsInFlight);
                }
            }
        }
        finally
        {
            Settle(0);
        }
    }

    private void KeepPace(CancellationToken stop)
    {
        var ahead = rate > 0
            ? ((Sent + _inFlight.Count) / rate) - Stopwatch.GetElapsedTime(_startedAt).TotalSeconds
            : 0;
        if (ahead > 0.001)
        {
            stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Min(ahead, TimeSpan.SecondsPerDay)));
        }

        stop.ThrowIfCancellationRequested();
    }

    private void Settle(int mostInFlight)
    {
        while (_inFlight.TryPeek(out var oldest) && (_inFlight.Count > mostInFlight || oldest.Send.IsCompleted))
        {
            _inFlight.Dequeue();
            try
            {
                oldest.Send.GetAwaiter().GetResult();
                Sent++;
            }
            catch (RecordTooLargeException)
            {
                LeftOut++;
                log.Warning("Line {Line} is too large for topic {Topic:l}, and is left out", oldest.Line, topic);
            }
        }
    }
}
