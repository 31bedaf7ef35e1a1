using System.Collections.Concurrent;
using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Kafka.Merging;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Consuming;

/// <summary>The partitions that the group has dealt to this worker, and their coming and going.</summary>
internal sealed class Assignments(
    IConsumer<byte[]?, byte[]?> consumer, PartitionOpener opener, Committer committer, MembershipDoubt doubt,
    BatchQueue queue)
{
    /// <summary>
    /// How long a rebalance is held up for a last checkpoint. Without it, the new owner only repeats some work.
    /// </summary>
    private static readonly TimeSpan HandoverTime = TimeSpan.FromSeconds(8);

    /// <summary>The commit may be refused until the rebalance is over, and the new owner makes up for it.</summary>
    private static readonly TimeSpan CommitTime = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<TopicPartition, Assignment> _assigned = [];

    public ICollection<Assignment> All => _assigned.Values;

    public IReadOnlyList<MergedAssignment> Merged { get; private set; } = [];

    public IReadOnlyList<PartitionStatus> Statuses =>
        [.. All.Select(assignment => assignment.Status).OrderBy(status => (status.Topic, status.Partition))];

    public Assignment? Find(TopicPartition input) => _assigned.GetValueOrDefault(input);

    /// <summary>Takes these partitions over from their saved state, forgetting whatever is known of them.</summary>
    public void Open(IReadOnlyList<TopicPartition> inputs)
    {
        Drop(inputs);

        // Whoever has partition 0 of a merged topic reads all of it, and its other partitions stand for nothing.
        foreach (var input in inputs.Where(input => !opener.IsMerged(input) || input.Partition == 0))
        {
            _assigned[input] = opener.IsMerged(input)
                ? new MergedAssignment(input, consumer, opener, committer)
                : new Assignment(input, consumer, opener, committer);
        }

        Merged = [.. All.OfType<MergedAssignment>()];
    }

    /// <summary>
    /// Drains and saves, inside the rebalance callback: once that returns, the partitions are another's.
    /// </summary>
    public void HandOver(IReadOnlyList<TopicPartition> inputs)
    {
        var leaving = inputs.Select(Find).OfType<Assignment>().ToList();
        leaving.ForEach(assignment => assignment.Checkpoint(queue, interval: null));
        WaitUntil(() => leaving.TrueForAll(assignment => assignment.IsSaved), HandoverTime);
        WaitUntil(() => leaving.TrueForAll(assignment => assignment.IsCommitted), CommitTime);
        Drop(inputs);
    }

    /// <summary>Lets go without saving.</summary>
    public void Drop(IEnumerable<TopicPartition> inputs)
    {
        var dropped = false;
        foreach (var input in inputs)
        {
            if (_assigned.TryRemove(input, out var assignment))
            {
                dropped = true;
                assignment.Dispose();
                if (assignment.Partition is { } partition)
                {
                    queue.AddLast(partition);
                }
            }
        }

        if (dropped)
        {
            Merged = [.. All.OfType<MergedAssignment>()];
            committer.Settle();
        }
    }

    public void DropAll() => Drop(_assigned.Keys);

    private void WaitUntil(Func<bool> done, TimeSpan limit)
    {
        var step = TimeSpan.FromMilliseconds(5);
        var start = Stopwatch.GetTimestamp();
        while (!done() && !doubt.IsRaised && Stopwatch.GetElapsedTime(start) < limit)
        {
            queue.Flush(step);
            Thread.Sleep(step);
        }
    }
}
