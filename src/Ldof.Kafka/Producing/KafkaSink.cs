using System.Text;
using Akka;
using Akka.Streams.Dsl;
using Confluent.Kafka;
using Ldof.Actors.Batches;
using Ldof.Core;
using Ldof.Formats;
using Ldof.Formats.Alerts;
using Ldof.Formats.Events;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;

namespace Ldof.Kafka.Producing;

/// <summary>
/// The graph's sink: sends alerts and dead letters. Batches leave it in order and acknowledged, so a marker that leaves
/// it has nothing unsent before it.
/// </summary>
internal sealed class KafkaSink(WorkerOptions options, Publisher publisher, BatchPool batches)
{
    private const int BatchesInFlight = 16;
    private const int FeaturesInSmallAlert = 5;

    private readonly TopicPartition _alerts = new(options.AlertTopic, Partition.Any);
    private readonly TopicPartition _deadLetters = new(options.DeadLetterTopic, Partition.Any);

    public Sink<Batch, Task<Done>> Create() =>
        Flow.Create<Batch>()
            .SelectAsync(BatchesInFlight, SendAsync)
            .ToMaterialized(Sink.ForEach<Batch>(Finish), Keep.Right);

    private static Headers HeadersFor(RecordSource source, Rejection rejection) => new()
    {
        { "ldof-reason", Encoding.UTF8.GetBytes(rejection.Reason.Code()) },
        { "ldof-detail", Encoding.UTF8.GetBytes(SafeText.ForTerminal(rejection.Detail)) },
        { "ldof-source", Encoding.UTF8.GetBytes(source.Id) },
    };

    private async Task<Batch> SendAsync(Batch batch)
    {
        var owned = ((OwnedPartition)batch.Partition).Owned;
        var sends = batch.Alerts.ConvertAll(alert => SendAlertAsync(alert, owned));
        for (var i = 0; i < batch.Count && !batch.IsMuted; i++)
        {
            if (batch.Events[i].Rejection is { } rejection)
            {
                var record = batch.Records[i];
                sends.Add(SendDeadLetterAsync(
                    record, HeadersFor(batch.Partition.SourceAt(record.Position), rejection), owned));
            }
        }

        try
        {
            await Task.WhenAll(sends);
        }
        catch (OperationCanceledException) when (owned.IsCancellationRequested)
        {
            // The partition's next owner sends them.
        }

        return batch;
    }

    private void Finish(Batch batch)
    {
        if (batch.Partition is OwnedPartition { Owned.IsCancellationRequested: false } partition)
        {
            partition.Acknowledged(batch);
        }

        batches.Return(batch);
    }

    private async Task SendAlertAsync(Alert alert, CancellationToken owned)
    {
        var key = alert.Key is null ? null : Encoding.UTF8.GetBytes(alert.Key);
        try
        {
            await publisher.SendAsync(_alerts, new() { Key = key, Value = AlertJson.ToBytes(alert) }, owned);
        }
        catch (RecordTooLargeException)
        {
            var small = alert with { Event = null, Features = [.. alert.Features.Take(FeaturesInSmallAlert)] };
            await publisher.SendAsync(_alerts, new() { Key = key, Value = AlertJson.ToBytes(small) }, owned);
        }
    }

    private async Task SendDeadLetterAsync(RawRecord record, Headers headers, CancellationToken owned)
    {
        try
        {
            await publisher.SendAsync(
                _deadLetters, new() { Key = record.Key, Value = record.Value.Array, Headers = headers }, owned);
        }
        catch (RecordTooLargeException)
        {
            // The source header still says where the record is.
            headers.Add("ldof-omitted", "true"u8.ToArray());
            var key = record.Key?.Length <= Limits.KeyBytes ? record.Key : [];
            await publisher.SendAsync(_deadLetters, new() { Key = key, Value = [], Headers = headers }, owned);
        }
    }
}
