using System.Diagnostics;

namespace Ldof.Kafka.Consuming;

/// <summary>
/// Says when a partition has had no record for one of its detectors' <c>--silence</c>, by the wall clock.
/// </summary>
internal sealed class IdleTimer(IReadOnlyList<TimeSpan> silences)
{
    /// <summary>A detector saves an idle spell at the first marker and sends its alert at the second.</summary>
    private const int MarkersEach = 2;

    private static readonly TimeSpan BetweenQuestions = TimeSpan.FromSeconds(5);

    private long _offset = -1;
    private long _since;
    private long? _doubtedAt;
    private int _markers;

    /// <summary>For how long the partition has been idle, if a marker is to say so now.</summary>
    /// <param name="isAtEnd">Asks the broker, since a backlog or an outage brings no records either.</param>
    public TimeSpan? Due(long nextOffset, Func<bool> isAtEnd)
    {
        if (nextOffset != _offset)
        {
            _offset = nextOffset;
            _since = Stopwatch.GetTimestamp();
            _markers = 0;
        }

        var idleFor = Stopwatch.GetElapsedTime(_since);
        if (_markers >= MarkersEach * silences.Count(silence => silence <= idleFor)
            || (_doubtedAt is { } doubtedAt && Stopwatch.GetElapsedTime(doubtedAt) < BetweenQuestions))
        {
            return null;
        }

        if (!isAtEnd())
        {
            _doubtedAt = Stopwatch.GetTimestamp();
            return null;
        }

        _markers++;
        return idleFor;
    }
}
