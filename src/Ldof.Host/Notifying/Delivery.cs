using Confluent.Kafka;
using Ldof.Kafka.Tools;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Host.Notifying;

/// <summary>
/// Posts messages to one receiver in order, and decides when to try again. No answer alone makes it give a message up,
/// since a receiver may say the same to all: it must be seen to accept another.
/// </summary>
internal sealed class Delivery(IReceiver receiver, HttpTarget target, Outages outages, ILogger log, TimeProvider time)
{
    /// <summary>After so many failures of one message, another is tried, to see whose fault it is.</summary>
    private const int FailuresBeforeProbe = 4;

    private const int ProbesInOneTry = 20;

    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestAskedWait = TimeSpan.FromHours(1);
    private static readonly TimeSpan ReminderInterval = TimeSpan.FromSeconds(10);

    private readonly Outage _outage = outages.Of(target.Host);
    private readonly HashSet<TopicPartitionOffset> _suspects = [];
    private (long Since, TimeSpan Length) _pause;
    private long? _remindedAt;
    private int _tries;
    private int _failures;

    /// <summary>Which of a message's bodies the receiver last accepted.</summary>
    private int _form;

    public bool IsPaused => time.GetElapsedTime(_pause.Since) < _pause.Length;

    /// <summary>Tries the first message. Those that need no further try are returned.</summary>
    public List<AlertRecord> Try(IReadOnlyList<AlertRecord> waiting)
    {
        var result = Post(waiting[0]);
        if (result.Outcome == PostOutcome.Accepted)
        {
            Resume();
            return [waiting[0]];
        }

        _failures = result.Outcome == PostOutcome.Unavailable ? 0 : _failures + 1;
        if ((result.Outcome == PostOutcome.Refused || _failures >= FailuresBeforeProbe)
            && Probe(waiting, ref result) is { } accepted)
        {
            return Settle(waiting, accepted);
        }

        Pause(result);
        return [];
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

    private PostResult Post(AlertRecord message)
    {
        var bodies = receiver.BodiesFor(message);
        for (var tried = 0; ; tried++)
        {
            var form = (_form + tried) % bodies.Count;
            var result = target.Post(bodies[form]);
            _form = result.Outcome == PostOutcome.Accepted ? form : _form;
            if (result.Outcome != PostOutcome.Refused || tried + 1 == bodies.Count)
            {
                return result;
            }
        }
    }

    /// <summary>Looks for a later message that the receiver accepts, first among those that overtake none.</summary>
    private AlertRecord? Probe(IReadOnlyList<AlertRecord> waiting, ref PostResult result)
    {
        _suspects.Add(waiting[0].Position);
        var others = Untried(waiting.DistinctBy(each => each.Thread)) is [_, ..] heads
            ? heads
            : Untried(MayOvertake(waiting));
        foreach (var other in others)
        {
            switch (Post(other))
            {
                case { Outcome: PostOutcome.Accepted }:
                    return other;
                case { Outcome: PostOutcome.Unavailable } away:
                    result = away;
                    return null;
                default:
                    _suspects.Add(other.Position);
                    break;
            }
        }

        if (others.Count == 0)
        {
            _suspects.Clear();
        }

        return null;
    }

    /// <summary>A reader that drops repeats would never close an incident whose end it had got first.</summary>
    private static IEnumerable<AlertRecord> MayOvertake(IEnumerable<AlertRecord> waiting)
    {
        HashSet<string?> begun = [];
        return waiting.Where(each => begun.Add(each.Alert.Incident) || !each.IsResolution);
    }

    private List<AlertRecord> Untried(IEnumerable<AlertRecord> messages) =>
        [.. messages.Where(each => !_suspects.Contains(each.Position)).Take(ProbesInOneTry)];

    /// <summary>Gives up what has failed both before and after the receiver accepted another message.</summary>
    private List<AlertRecord> Settle(IReadOnlyList<AlertRecord> waiting, AlertRecord accepted)
    {
        List<AlertRecord> done = [];
        var ahead = waiting.TakeWhile(each => each != accepted).Where(each => each.Thread == accepted.Thread).ToList();
        foreach (var suspect in waiting.Where(each => _suspects.Contains(each.Position)))
        {
            var result = Post(suspect);
            if (result.Outcome != PostOutcome.Unavailable)
            {
                done.Add(suspect);
            }

            if (result.Outcome is PostOutcome.Accepted or PostOutcome.Unavailable)
            {
                break;
            }

            ahead.Remove(suspect);
            log.Warning(
                "{Host:l} refuses message {Id:l}: {Cause:l}. It is passed over, and stays on its topic",
                target.Host, suspect.Alert.Id, result.Cause);
        }

        Resume();

        // A key's later message must be the last word, even at the price of a repeat.
        return ahead.Count == 0 ? [.. done, accepted] : done;
    }

    private void Pause(PostResult result)
    {
        var backOff = Math.Min(FirstWait.Ticks << Math.Min(_tries++, 10), LongestWait.Ticks);
        var asked = Math.Min(result.RetryAfter?.Ticks ?? 0, LongestAskedWait.Ticks);
        _pause = (time.GetTimestamp(), TimeSpan.FromTicks(Math.Max(backOff, asked)));
        var advice = result.Outcome switch
        {
            PostOutcome.Failed => "Check the address and its rights. ",
            PostOutcome.Refused => "Check the address; a chat needs --webhook-format slack. ",
            _ => "",
        };
        _outage.Report($"{result.Cause}. {advice}It is tried again, and nothing is lost meanwhile");
    }

    private void Resume()
    {
        _tries = 0;
        _failures = 0;
        _suspects.Clear();
        _outage.End();
    }
}
