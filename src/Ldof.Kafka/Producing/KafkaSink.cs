using System.Text;
using Akka;
using Akka.Streams.Dsl;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.State;
using Ldof.Formats.Alerts;
using Ldof.Formats.Events;
using Ldof.Formats.Registry;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Pipeline;

namespace Ldof.Kafka.Producing;

/// <summary>
/// The graph's sink: sends alerts and dead letters. Batches leave it in order and acknowledged, so a marker that leaves
/// it has nothing unsent before it.
/// </summary>
internal sealed class KafkaSink(WorkerOptions options, PipelineSetup setup, Publisher publisher)
{
    private const int BatchesInFlight = 16;
    private const int FeaturesInSmallAlert = 5;

    private readonly TopicPartition _deadLetters = new(options.DeadLetterTopic, Partition.Any);

    public Sink<DetectedBatch<OwnedPartition>, Task<Done>> Create() =>
        Flow.Create<DetectedBatch<OwnedPartition>>()
            .SelectAsync(BatchesInFlight, SendAsync)
            .ToMaterialized(Sink.ForEach<Progress>(Acknowledge), Keep.Right);

    /// <summary>Blocks.</summary>
    public bool HasTopic(string name) => publisher.CountPartitions(name) > 0;

    public async Task SendAlertAsync(string name, Alert alert, CancellationToken owned)
    {
        alert = alert with { Group = options.Group };
        var key = alert.Key is null ? null : Encoding.UTF8.GetBytes(alert.Key);

        // With no key to keep them together, an incident's messages would be read in any order.
        var topic = new TopicPartition(name, key is null && alert.Incident is not null ? 0 : Partition.Any);
        try
        {
            await publisher.SendAsync(topic, new() { Key = key, Value = AlertJson.ToBytes(alert) }, owned);
        }
        catch (RecordTooLargeException)
        {
            var small =
                alert with { Event = null, History = [], Features = [.. alert.Features.Take(FeaturesInSmallAlert)] };
            await publisher.SendAsync(topic, new() { Key = key, Value = AlertJson.ToBytes(small) }, owned);
        }
    }

    private static void Acknowledge(Progress progress)
    {
        if (progress is { Offset: { } offset, Partition.Owned.IsCancellationRequested: false })
        {
            progress.Partition.Acknowledged(offset, progress.Checkpoints);
        }
    }

    private static Progress ProgressOf(DetectedBatch<OwnedPartition> detected) => detected.Batch switch
    {
        { IsMarker: true, End: var offset, Partition: var partition } =>
            new(partition, offset, [.. detected.Detectors.Select(decisions => decisions.Checkpoint)]),
        { Records.IsEmpty: false, End: var offset, Partition: var partition } => new(partition, offset),
        { Partition: var partition } => new(partition, Offset: null),
    };

    private async Task<Progress> SendAsync(DetectedBatch<OwnedPartition> detected)
    {
        var progress = ProgressOf(detected);
        var sends = StartSending(detected);

        // Before the wait for the broker, as the windows cannot reuse what a batch holds.
        detected.Dispose();
        try
        {
            await Task.WhenAll(sends);
        }
        catch (OperationCanceledException) when (progress.Partition.Owned.IsCancellationRequested)
        {
            // The partition's next owner sends them.
        }

        return progress;
    }

    private List<Task> StartSending(DetectedBatch<OwnedPartition> detected)
    {
        var partition = detected.Batch.Partition;
        List<Task> sends = [];
        foreach (var (detector, finding) in detected.Findings)
        {
            sends.Add(SendAlertAsync(options.Routes[detector].AlertTopic, finding.Alert, partition.Owned));
        }

        foreach (var (detector, (position, rejection)) in detected.Rejected)
        {
            var headers = HeadersFor(partition.SourceAt(position), rejection, detector);
            sends.Add(SendDeadLetterAsync(detected.Batch.At(position), headers, partition.Owned));
        }

        return sends;
    }

    private Headers HeadersFor(RecordSource source, Rejection rejection, int detector)
    {
        var headers = new Headers
        {
            { "ldof-reason", Encoding.UTF8.GetBytes(rejection.Reason.Code()) },
            { "ldof-detail", Encoding.UTF8.GetBytes(SafeText.ForTerminal(rejection.Detail)) },
            { "ldof-source", Encoding.UTF8.GetBytes(source.Id) },
        };
        if (setup.Detectors[detector].Definition.Name is { } name)
        {
            headers.Add("ldof-detector", Encoding.UTF8.GetBytes(name));
        }

        return headers;
    }

    private async Task SendDeadLetterAsync(RawRecord record, Headers headers, CancellationToken owned)
    {
        var (value, schemaId) = HeaderFrame.Unwrap(record);
        if (schemaId is not null)
        {
            headers.Add(HeaderFrame.HeaderName, schemaId);
        }

        try
        {
            await publisher.SendAsync(
                _deadLetters, new() { Key = record.Key, Value = value, Headers = headers }, owned);
        }
        catch (RecordTooLargeException)
        {
            // The source header still says where the record is.
            headers.Remove(HeaderFrame.HeaderName);
            headers.Add("ldof-omitted", "true"u8.ToArray());
            var key = record.Key?.Length <= Limits.KeyBytes ? record.Key : [];
            await publisher.SendAsync(_deadLetters, new() { Key = key, Value = [], Headers = headers }, owned);
        }
    }

    /// <param name="Offset">The one after the batch; null if it has neither records nor a marker.</param>
    private sealed record Progress(
        OwnedPartition Partition, long? Offset, IReadOnlyList<Checkpoint?>? Checkpoints = null);
}
