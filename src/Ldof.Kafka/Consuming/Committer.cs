using System.Collections.Concurrent;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Commits offsets for the group's consumer, on a thread of its own: a commit blocks for as long as a rebalance lasts,
/// and the partitions that stay should keep flowing.
/// </summary>
internal sealed class Committer : IDisposable
{
    private readonly BlockingCollection<Request> _requests = [];
    private readonly Lock _committing = new();
    private readonly IConsumer<byte[]?, byte[]?> _consumer;
    private readonly MembershipDoubt _doubt;
    private readonly Outage _outage;
    private readonly Task _thread;

    public Committer(IConsumer<byte[]?, byte[]?> consumer, MembershipDoubt doubt, Outages outages)
    {
        _consumer = consumer;
        _doubt = doubt;
        _outage = outages.Of("an offset commit");
        _thread = OwnThread.Run(Run);
    }

    /// <summary>
    /// Tries until it succeeds, which proves that the partition was still owned, or until the ownership ends.
    /// </summary>
    public async Task CommitAsync(TopicPartitionOffset[] offsets, CancellationToken owned, CancellationToken giveUp)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(owned, giveUp);
        for (var attempt = 0; ; attempt++)
        {
            either.Token.ThrowIfCancellationRequested();
            var request = new Request(offsets, new(TaskCreationOptions.RunContinuationsAsynchronously), owned);
            _requests.Add(request, owned);
            var error = await request.Done.Task.WaitAsync(either.Token);
            owned.ThrowIfCancellationRequested();
            if (error is null)
            {
                _outage.End();
                return;
            }

            // These come of any rebalance, and pass with it.
            await (error.Code is ErrorCode.RebalanceInProgress or ErrorCode.IllegalGeneration
                or ErrorCode.StaleMemberEpoch
                ? Task.Delay(100, either.Token)
                : _outage.WaitAsync(
                    $"{error.Reason}. It is tried again, and nothing is lost", error.IsDenial(), attempt,
                    either.Token));
        }
    }

    /// <summary>
    /// Waits out a commit that is under way, which must not land after the partition has a new owner.
    /// </summary>
    public void Settle()
    {
        lock (_committing)
        {
            _outage.End();
        }
    }

    public void Dispose()
    {
        _requests.CompleteAdding();
        _thread.Wait();
    }

    private void Run()
    {
        foreach (var first in _requests.GetConsumingEnumerable())
        {
            List<Request> requests = [first];
            while (_requests.TryTake(out var next))
            {
                requests.Add(next);
            }

            var error = Commit(requests);
            requests.ForEach(request => request.Done.SetResult(error));
        }
    }

    private Error? Commit(List<Request> requests)
    {
        lock (_committing)
        {
            // A commit that was given up may still be queued before the one that replaces it.
            var offsets = requests.Where(request => !request.Owned.IsCancellationRequested)
                .SelectMany(request => request.Offsets)
                .Reverse()
                .DistinctBy(offset => offset.TopicPartition)
                .ToList();
            if (offsets.Count == 0)
            {
                return null;
            }

            if (!_doubt.IsStillMember())
            {
                return new Error(ErrorCode.RebalanceInProgress);
            }

            try
            {
                _consumer.Commit(offsets);
                return null;
            }
            catch (KafkaException failed)
            {
                if (failed.Error.Code == ErrorCode.UnknownMemberId)
                {
                    _doubt.Raise();
                }

                return failed.Error;
            }
        }
    }

    private sealed record Request(
        TopicPartitionOffset[] Offsets, TaskCompletionSource<Error?> Done, CancellationToken Owned);
}
