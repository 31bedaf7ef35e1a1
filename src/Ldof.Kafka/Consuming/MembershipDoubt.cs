using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Kafka.Clients;
using Ldof.Pipeline;
using Serilog;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Notices that a group may have gone on without a member. librdkafka usually reports that as lost partitions, but not
/// when it happens in the middle of a rebalance. The member then rejoins with partitions that are now another's, and
/// its commits for them succeed, since a broker checks the member and not what it owns.
/// </summary>
internal sealed class MembershipDoubt : IDisposable
{
    /// <summary>For the callbacks of a rebalance that was under way to be served.</summary>
    private static readonly TimeSpan LeavingTime = TimeSpan.FromMilliseconds(300);

    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(200);

    private readonly ManualResetEventSlim _disposed = new();
    private readonly IConsumer<byte[]?, byte[]?> _consumer;
    private readonly ILogger _log;
    private readonly TimeSpan _longestFreeze;
    private long _awakeAt = Stopwatch.GetTimestamp();
    private long _checkedAt;
    private long? _leftAt;
    private volatile bool _raised;

    public MembershipDoubt(IConsumer<byte[]?, byte[]?> consumer, ClientProperties properties, ILogger log)
    {
        (_consumer, _log) = (consumer, log);

        // Up to a third of the session may have passed since the last heartbeat.
        _longestFreeze = TimeSpan.FromMilliseconds(properties.SessionTimeout) * 2 / 3;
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
    public string? DealtTo { get; private set; }

    public void Raise() => _raised = true;

    /// <summary>
    /// False in doubt. A member that was thrown out loses its id, and may be told nothing else. One that is closing is
    /// in doubt too, and is asked nothing more.
    /// </summary>
    public bool IsStillMember()
    {
        if (!IsRaised && _consumer.MemberId != DealtTo)
        {
            Raise();
        }

        return !IsRaised;
    }

    /// <summary>Whether to take what the group is just dealing.</summary>
    public bool MayTake(bool holdsAny)
    {
        DealtTo = holdsAny || IsRaised ? DealtTo : _consumer.MemberId;
        return IsStillMember();
    }

    /// <summary>
    /// Called between polls. In doubt it leaves the group and joins it with nothing, after which all that it is dealt
    /// is really its own.
    /// </summary>
    public void RejoinIfRaised(bool holdsAny, Action letGo, Action join)
    {
        // To wait for the next id would be late, and the embedded broker may give the same one again.
        if (holdsAny && Stopwatch.GetElapsedTime(_checkedAt) > CheckInterval)
        {
            _checkedAt = Stopwatch.GetTimestamp();
            IsStillMember();
        }

        if (_leftAt is not { } leftAt)
        {
            if (IsRaised)
            {
                _log.Warning("The group may have gone on without this process, so it lets go and joins afresh");
                letGo();
                _consumer.Unsubscribe();
                _leftAt = Stopwatch.GetTimestamp();
            }
        }
        else if (Stopwatch.GetElapsedTime(leftAt) > LeavingTime && _consumer.Assignment.Count == 0)
        {
            // No sooner: in a rebalance, librdkafka would let the new subscription cancel the leaving.
            (_leftAt, _raised) = (null, false);
            join();
        }
    }

    public void Dispose() => _disposed.Set();
}
