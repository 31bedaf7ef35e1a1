using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Host.Notifying;

/// <summary>Posts messages to one receiver in order, and decides when to try again and when to give one up.</summary>
internal sealed class Delivery(IReceiver receiver, HttpTarget target, ILogger log, TimeProvider time)
{
    /// <summary>After so many failures of one message, another is tried, to see whose fault it is.</summary>
    private const int TriesBeforeDoubt = 4;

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
    public List<Notice> Try(IReadOnlyList<Notice> waiting)
    {
        var first = waiting[0];
        var answer = target.Post(receiver.BodyFor(first));
        _failures = answer.Reply == Reply.Failed ? _failures + 1 : 0;
        List<Notice> done = [];
        if (_failures >= TriesBeforeDoubt && Witness(waiting) is { } other
            && target.Post(receiver.BodyFor(other)).Reply == Reply.Accepted)
        {
            // Once more, as the receiver may have come back in between.
            answer = target.Post(receiver.BodyFor(first));
            answer = answer.Reply == Reply.Failed ? answer with { Reply = Reply.Refused } : answer;

            // A key's later message must be the last word, even at the price of a repeat.
            if (answer.Reply == Reply.Refused || other.Alert.Key != first.Alert.Key)
            {
                done.Add(other);
            }
        }

        if (answer.Reply is Reply.Failed or Reply.Unavailable)
        {
            Pause(answer);
            return done;
        }

        Resume();
        if (answer.Reply == Reply.Refused)
        {
            log.Warning(
                "{Host:l} refuses message {Id:l}: {Cause:l}. It is passed over, and stays on the alert topic",
                target.Host, first.Alert.Id, answer.Cause);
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
            var answer = target.Post(body);
            if (answer.Reply == Reply.Unavailable)
            {
                Pause(answer);
                return;
            }

            if (answer.Reply == Reply.Accepted)
            {
                _outage.End();
            }
            else
            {
                _outage.Report($"{answer.Cause} to a reminder of open incidents");
            }
        }

        _remindedAt = time.GetTimestamp();
    }

    /// <summary>
    /// A message that may overtake the first: one of another key if there is any, and the first of that.
    /// </summary>
    private static Notice? Witness(IReadOnlyList<Notice> waiting) =>
        waiting.FirstOrDefault(other => other.Alert.Key != waiting[0].Alert.Key) ?? waiting.ElementAtOrDefault(1);

    private void Pause(Answer answer)
    {
        var backOff = Math.Min(FirstWait.Ticks << Math.Min(_tries++, 10), LongestWait.Ticks);
        var asked = Math.Min(answer.RetryAfter?.Ticks ?? 0, LongestAskedWait.Ticks);
        _pause = (time.GetTimestamp(), TimeSpan.FromTicks(Math.Max(backOff, asked)));
        var advice = answer.Reply == Reply.Failed ? "Check the address and its rights. " : "";
        _outage.Report($"{answer.Cause}. {advice}It is tried again, and nothing is lost meanwhile");
    }

    private void Resume()
    {
        _tries = 0;
        _failures = 0;
        _outage.End();
    }
}
