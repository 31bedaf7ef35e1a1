using System.Diagnostics;
using Ldof.Pipeline;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Notices that the group may have gone on without this worker. librdkafka usually reports that as lost partitions, but
/// not when it happens in the middle of a rebalance. The worker then rejoins with partitions that are now another's,
/// and its commits for them succeed, since a broker checks the member and not what it owns.
/// </summary>
internal sealed class MembershipDoubt : IDisposable
{
    private readonly ManualResetEventSlim _disposed = new();
    private readonly TimeSpan _longestFreeze;
    private long _awakeAt = Stopwatch.GetTimestamp();
    private volatile bool _raised;

    /// <param name="sessionTimeout">Up to a third of it may have passed since the last heartbeat.</param>
    public MembershipDoubt(TimeSpan sessionTimeout)
    {
        _longestFreeze = sessionTimeout * 2 / 3;
        _ = OwnThread.Run(() =>
        {
            while (!_disposed.Wait(_longestFreeze / 10))
            {
                _ = IsRaised;
                Volatile.Write(ref _awakeAt, Stopwatch.GetTimestamp());
            }
        });
    }

    /// <summary>
    /// True for whichever thread asks first after a freeze, even before the watching thread has woken.
    /// </summary>
    public bool IsRaised
    {
        get
        {
            if (Stopwatch.GetElapsedTime(Volatile.Read(ref _awakeAt)) > _longestFreeze)
            {
                _raised = true;
            }

            return _raised;
        }
    }

    /// <summary>The member id under which the partitions at hand were dealt.</summary>
    public string? DealtTo { get; set; }

    /// <summary>A worker that was thrown out comes back under a new id, and may be told nothing else.</summary>
    public void Check(string member)
    {
        if (member != DealtTo)
        {
            Raise();
        }
    }

    public void Raise() => _raised = true;

    public void Clear() => _raised = false;

    public void Dispose() => _disposed.Set();
}
