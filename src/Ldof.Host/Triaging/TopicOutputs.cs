using System.Text;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Tools;
using Ldof.Triage;
using Ldof.Triage.Verdicts;

namespace Ldof.Host.Triaging;

/// <summary>Triage's sink on Kafka. It commits an alert only after all that it has caused is acknowledged.</summary>
internal sealed class TopicOutputs(
    TriageTopics topics, GroupLease lease, Term term, List<TopicPartitionOffset> committed, Publisher publisher)
{
    private const int FewMembers = 3;

    public static async Task SendAsync(Publisher publisher, OwnTopic topic, Verdict verdict, CancellationToken cancel)
    {
        try
        {
            await publisher.SendAsync(topic.AnyPartition, Record(verdict.RecordKey, verdict.ToBytes()), cancel);
        }
        catch (RecordTooLargeException) when (verdict.Examples is { Count: > 1 } all)
        {
            await SendAsync(publisher, topic, verdict with { Examples = [.. all.Take(all.Count / 2)] }, cancel);
        }
    }

    public async Task WriteAsync(TriageOutput output, List<TopicPartitionOffset>? positions, CancellationToken cancel)
    {
        if (output.Messages.Count + output.Verdicts.Count > 0)
        {
            // A process that has been frozen may have been replaced, and then this fails until its term ends.
            await lease.CommitAsync(term, committed, cancel);
            await Task.WhenAll(output.Messages.GroupBy(message => message.Incident)
                .Select(story => SendAsync(story, cancel))
                .Concat(output.Verdicts.Select(verdict => SendAsync(publisher, topics.Verdicts, verdict, cancel))));
        }

        if (positions?.Except(committed).Any() == true)
        {
            committed = [.. positions.UnionBy(committed, offset => offset.TopicPartition)];
            await lease.CommitAsync(term, committed, cancel);
        }
    }

    private static Message<byte[]?, byte[]?> Record(string key, byte[] value) =>
        new() { Key = Encoding.UTF8.GetBytes(key), Value = value };

    /// <summary>One after another, since a retry could otherwise put a story's end before its start.</summary>
    private async Task SendAsync(IEnumerable<Alert> story, CancellationToken cancel)
    {
        Task Send(Alert message) => publisher.SendAsync(
            topics.Stories.AnyPartition, Record(message.Incident!, AlertJson.ToBytes(message)), cancel);
        foreach (var message in story)
        {
            try
            {
                await Send(message);
            }
            catch (RecordTooLargeException)
            {
                await Send(
                    message with { Event = null, History = [], Members = [.. message.Members!.Take(FewMembers)] });
            }
        }
    }
}
