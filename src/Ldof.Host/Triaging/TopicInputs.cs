using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka.Clients;
using Ldof.Kafka.Consuming;
using Ldof.Kafka.Tools;
using Ldof.Triage;
using Ldof.Triage.Verdicts;
using Serilog;
using Serilog.Core;
using Batch = Ldof.Triage.Running.TriageBatch<System.Collections.Generic.List<Confluent.Kafka.TopicPartitionOffset>?>;

namespace Ldof.Host.Triaging;

/// <param name="Interval">Between two rounds of reading and deciding.</param>
internal sealed record TriageTopics(AlertSubscription Alerts, OwnTopic Stories, OwnTopic Verdicts, TimeSpan Interval);

/// <summary>
/// Triage's source on Kafka. Each round reads the stories, the verdicts and then the alerts to their ends, so the
/// first round rebuilds all that is remembered. A round's last batch carries the offsets to commit after it.
/// </summary>
/// <param name="starts">Where the alerts begin that nobody has decided on. Null for a process that stands by.</param>
internal sealed class TopicInputs(
    TriageTopics topics, List<TopicPartitionOffset>? starts, KafkaClients clients, ILogger log)
{
    private const int BatchSize = 256;

    /// <summary>Sorts what has been decided on before all else.</summary>
    private const long Earlier = long.MinValue / 2;

    private readonly Dictionary<TopicPartition, long>? _starts =
        starts?.ToDictionary(start => start.TopicPartition, start => start.Offset.Value);

    private readonly RecentIds _seen = new();
    private (DateTime Time, DateTime WrittenAt)? _latest;
    private bool _isDeciding;

    public IEnumerable<Batch> Read(CancellationToken stop)
    {
        using var stories = Open([topics.Stories.Name], TriageSettings.StoryTopic, ReadStory);
        using var verdicts = Open([topics.Verdicts.Name], TriageSettings.VerdictTopic, ReadVerdict);
        using var alerts = Open(topics.Alerts.Topics, KafkaSettings.AlertTopic, ReadAlert);
        do
        {
            var round = stories.ReadToEnd(stop).Select(Action<Triager> (message) => triager => triager.Recall(message))
                .Concat(Interleave(verdicts.ReadToEnd(stop), alerts.ReadToEnd(stop)));
            foreach (var inputs in round.Chunk(BatchSize))
            {
                yield return new(inputs, null);
            }

            yield return new([triager => triager.CatchUp()], alerts.Positions);
        }
        while (!stop.WaitHandle.WaitOne(topics.Interval));
    }

    private TopicRounds<T> Open<T>(IReadOnlyList<string> names, Setting setting, Func<Fetched, (T?, long)> read)
        where T : class =>
        new(new TopicReader(clients, names, setting.Flag, topics.Alerts.Group), clients.Outages, read);

    /// <summary>Puts each verdict where it came among the old alerts, and before all new ones.</summary>
    private IEnumerable<Action<Triager>> Interleave(IEnumerable<Verdict> verdicts, IEnumerable<Arrival> arrivals)
    {
        var waiting = new Queue<Verdict>(verdicts.OrderBy(verdict => verdict.Time));
        foreach (var arrival in arrivals.Append(null))
        {
            var isOld = arrival is { IsNew: false };
            while (waiting.TryPeek(out var next) && (!isOld || next.Time.UtcDateTime <= arrival!.WrittenAt))
            {
                var verdict = waiting.Dequeue();
                yield return triager => triager.Take(verdict);
            }

            if (!isOld && _starts is not null && !_isDeciding)
            {
                _isDeciding = true;
                yield return triager => triager.Activate();
            }

            if (arrival is not null && _seen.Add(arrival.Alert, arrival.Partition))
            {
                _latest = _latest?.Time > arrival.Clock ? _latest : (arrival.Clock, arrival.WrittenAt);
                yield return triager => triager.Take(arrival.Alert, arrival.Clock);
            }
        }

        // Between alerts, the events' time goes on as ours does.
        if (_latest is var (time, writtenAt) && DateTime.UtcNow > writtenAt)
        {
            var now = time + (DateTime.UtcNow - writtenAt);
            yield return triager => triager.Advance(now.Ticks);
        }
    }

    private (Arrival?, long) ReadAlert(Fetched fetched)
    {
        var isNew = _isDeciding || fetched.Offset >= _starts?.GetValueOrDefault(fetched.Input);
        if (AlertJson.Parse(fetched.Record.Value) is not { Count: null } alert)
        {
            return PassOver<Arrival>(fetched, "worker's alert", isNew ? log : Logger.None);
        }

        var (stamp, now) = (fetched.Record.Timestamp, DateTimeOffset.UtcNow);
        var writtenAt = stamp > 0 && stamp < now.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds(stamp.Value).UtcDateTime
            : now.UtcDateTime;
        var arrival = new Arrival(alert with { Time = alert.Time ?? writtenAt }, fetched.Input, writtenAt, isNew);
        var isWanted = topics.Alerts.Detector is null || alert.Detector == topics.Alerts.Detector;
        return (isWanted ? arrival : null, arrival.Clock.Ticks + (isNew ? 0 : Earlier));
    }

    private (Alert?, long) ReadStory(Fetched fetched) =>
        AlertJson.Parse(fetched.Record.Value) is { Count: not null, Incident: not null, Status: not null } message
            ? (message, 0)
            : PassOver<Alert>(fetched, "story", log);

    private (Verdict?, long) ReadVerdict(Fetched fetched) =>
        Verdict.Parse(fetched.Record.Value) is { } verdict ? (verdict, 0) : PassOver<Verdict>(fetched, "verdict", log);

    private static (T?, long) PassOver<T>(Fetched fetched, string kind, ILogger log)
        where T : class
    {
        fetched.WarnOfNo(kind, log);
        return (null, long.MinValue);
    }

    private sealed record Arrival(Alert Alert, TopicPartition Partition, DateTime WrittenAt, bool IsNew)
    {
        /// <summary>One event from the future must not take triage's clock there.</summary>
        public DateTime Clock => Alert.Time < WrittenAt ? Alert.Time.Value : WrittenAt;
    }
}
