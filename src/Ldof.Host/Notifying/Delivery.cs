using Ldof.Kafka.Tools;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Host.Notifying;

/// <summary>Posts messages to one receiver in order, and decides when to try again and when to give one up.</summary>
internal sealed class Delivery(IReceiver receiver, HttpTarget target, ILogger log, TimeProvider time)
{
    /// <summary>After so many failures of one message, another is tried, to see whose fault it is.</summary>
    private const int FailuresBeforeProbe = 4;

    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestAskedWait = TimeSpan.FromHours(1);
    private static readonly TimeSpan ReminderInterval = TimeSpan.FromSeconds(10);

    private readonly Outage _outage = new(log, target.Host, time);
    private (long Since, TimeSpan Length) _pause;
    private long? _remindedAt;
    private int _tries;
    private int _failures;

    public bool IsPaused => time.GetElapsedTime(_pause.Since) < _pause.Length;

    /// <summary>Tries the first message. Those that need no further try are returned.</summary>
    public List<AlertRecord> Try(IReadOnlyList<AlertRecord> waiting)
    {
        var first = waiting[0];
        var result = target.Post(receiver.BodyFor(first));
        _failures = result.Outcome == PostOutcome.Failed ? _failures + 1 : 0;
        List<AlertRecord> done = [];
        if (_failures >= FailuresBeforeProbe && ProbeFrom(waiting) is { } other
            && target.Post(receiver.BodyFor(other)).Outcome == PostOutcome.Accepted)
        {
            // Once more, as the receiver may have come back in between.
            result = target.Post(receiver.BodyFor(first));
            result = result.Outcome == PostOutcome.Failed ? result with { Outcome = PostOutcome.Refused } : result;

            // A key's later message must be the last word, even at the price of a repeat.
            if (result.Outcome == PostOutcome.Refused || other.Alert.Key != first.Alert.Key)
            {
                done.Add(other);
            }
        }

        if (result.Outcome is PostOutcome.Failed or PostOutcome.Unavailable)
        {
            Pause(result);
            return done;
        }

        Resume();
        if (result.Outcome == PostOutcome.Refused)
        {
            log.Warning(
                "{Host:l} refuses message {Id:l}: {Cause:l}. It is passed over, and stays on the alert topic",
                target.Host, first.Alert.Id, result.Cause);
        }

        return [first, .. done];
    }

    /// <summary>Posts the receiver's reminders, if they are due.</summary>
    public void Remind()
    {
        if (_remindedAt is { } last && time.GetElapsedTime(last) < ReminderInterval)
        {
            return;
        }

        foreach (var body in receiver.Reminders())
        {
            var result = target.Post(body);
            if (result.Outcome == PostOutcome.Unavailable)
            {
                Pause(result);
                return;
            }

            if (result.Outcome == PostOutcome.Accepted)
            {
                _outage.End();
            }
            else
            {
                _outage.Report($"{result.Cause} to a reminder of open incidents");
            }
        }

        _remindedAt = time.GetTimestamp();
    }

    /// <summary>
    /// A message that may overtake the first: one of another key if there is any, and the first of that.
    /// </summary>
    private static AlertRecord? ProbeFrom(IReadOnlyList<AlertRecord> waiting) =>
        waiting.FirstOrDefault(other => other.Alert.Key != waiting[0].Alert.Key) ?? waiting.ElementAtOrDefault(1);

    private void Pause(PostResult result)
    {
        var backOff = Math.Min(FirstWait.Ticks << Math.Min(_tries++, 10), LongestWait.Ticks);
        var asked = Math.Min(result.RetryAfter?.Ticks ?? 0, LongestAskedWait.Ticks);
        _pause = (time.GetTimestamp(), TimeSpan.FromTicks(Math.Max(backOff, asked)));
        var advice = result.Outcome == PostOutcome.Failed ? "Check the address and its rights. " : "";
        _outage.Report($"{result.Cause}. {advice}It is tried again, and nothing is lost meanwhile");
    }

    private void Resume()
    {
        _tries = 0;
        _failures = 0;
        _outage.End();
    }
}
