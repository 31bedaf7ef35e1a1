using System.Text;
using System.Text.RegularExpressions;
using Confluent.Kafka;
using Ldof.Speed.Kafka;
using Ldof.Testing.Kafka.Processes;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Speed.Fleet;

/// <summary>
/// A worker under the monitor on one core, with topics of its own, that is fed and measured in steps.
/// </summary>
internal sealed class FleetWorker : IDisposable
{
    private const int Partitions = 4;
    private const long Start = 1_773_000_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly KafkaBench _kafka;
    private readonly string[] _command;
    private readonly Topics _topics = Topics.Unique(Partitions);
    private readonly IProducer<byte[]?, byte[]?> _producer;
    private readonly IConsumer<byte[]?, byte[]?> _offsets;
    private readonly Random _random = new(1);
    private Child _worker;
    private long _sent;
    private long _minute;

    /// <param name="heap">What a container would allow of it.</param>
    public FleetWorker(KafkaBench kafka, string ldof, string[] options, long? heap = null)
    {
        var cluster = kafka.Cluster;
        _kafka = kafka;
        cluster.CreateTopicAsync(_topics.Input, Partitions).Wait();
        cluster.CreateTopicAsync(_topics.State, Partitions).Wait();
        (_producer, _offsets) = (cluster.Clients.Producer(), cluster.Clients.Consumer(_topics.Group));
        _command =
        [
            "env", $"DOTNET_STARTUP_HOOKS={typeof(StartupHook).Assembly.Location}",
            $"DOTNET_GCHeapHardLimit={heap ?? 0:x}", ldof, "run", .. cluster.Flags, .. _topics.Flags,
            "--http", "127.0.0.1:0", "-X", "session.timeout.ms=10000", "--preset", "monitor", "--key", "host",
            "--time", "at", .. options,
        ];
        _worker = Launch();
    }

    public bool HasDied => _worker.HasExited;

    public string Log => _worker.Log;

    public long PeakBytes => _worker.PeakBytes;

    public long LiveBytes
    {
        get
        {
            var answers = _worker.Output.Count;
            _worker.Input.WriteLine();
            Until(() => _worker.Output.Count > answers);
            return long.Parse(_worker.Output.Last(), provider: null);
        }
    }

    public IEnumerable<string> Alerts =>
        _kafka.Cluster.ReadAll(_topics.Alerts).Select(record => Encoding.UTF8.GetString(record.Message.Value!));

    /// <summary>Sends each key one value a round. Returns once all is committed.</summary>
    /// <returns>The worker's processor time for an event.</returns>
    public double Send(Range keys, int rounds, int minutesApart = 1, int rise = 0) =>
        Send(from minute in Advance(rounds, minutesApart) from key in Each(keys) select (key, minute), rise);

    /// <summary>The same with each key's values together, which the worker learns several times as fast.</summary>
    public void Backfill(Range keys, int rounds, int minutesApart)
    {
        var minutes = Advance(rounds, minutesApart);
        Send(from key in Each(keys) from minute in minutes select (key, minute), rise: 0);
    }

    /// <summary>The keys and values that the state topic gains meanwhile.</summary>
    public long StateBytesOf(Action work)
    {
        var starts = Enumerable.Range(0, Partitions).Select(p => new TopicPartition(_topics.State, p))
            .Select(each => new TopicPartitionOffset(each, _offsets.QueryWatermarkOffsets(each, Patience).High))
            .ToList();
        work();
        _offsets.Assign(starts);
        var (bytes, ended) = (0L, new HashSet<int>());
        while (ended.Count < Partitions)
        {
            var result = _offsets.Consume();
            bytes += (result.Message?.Key?.Length ?? 0) + (result.Message?.Value?.Length ?? 0);
            ended.UnionWith(result.IsPartitionEOF ? [result.Partition] : []);
        }

        _offsets.Unassign();
        return bytes;
    }

    /// <summary>Kills the worker. Gives what its successor restored, and the seconds that it took.</summary>
    public (int Windows, double Seconds) Crash()
    {
        _worker.Dispose();
        _worker = Launch();
        var restores = Regex.Matches(Log, @"restored (\d+) windows in ([0-9.]+) s");
        return (
            restores.Sum(match => int.Parse(match.Groups[1].Value, provider: null)),
            restores.Max(match => double.Parse(match.Groups[2].Value, provider: null)));
    }

    public void Dispose()
    {
        _worker.Dispose();
        _producer.Dispose();
        _offsets.Dispose();
    }

    private static void Until(Func<bool> done)
    {
        while (!done())
        {
            Thread.Sleep(100);
        }
    }

    private static IEnumerable<int> Each(Range keys) =>
        Enumerable.Range(keys.Start.Value, keys.End.Value - keys.Start.Value);

    private long[] Advance(int rounds, int minutesApart) =>
        [.. Enumerable.Range(0, rounds).Select(_ => _minute += minutesApart)];

    /// <summary>Each value is a daily wave with noise.</summary>
    private double Send(IEnumerable<(int Key, long Minute)> events, int rise)
    {
        var (before, sent) = (_worker.ProcessorTime, _sent);
        foreach (var (key, minute) in events)
        {
            var load = rise + (int)(500 + (200 * Math.Sin(minute * Math.Tau / 1440))) + _random.Next(200);
            var line = $$"""{"at":{{Start + (60 * minute)}},"host":"node-{{key:D7}}.example.org","load":{{load}}}""";
            _producer.Produce(
                new TopicPartition(_topics.Input, key % Partitions), new() { Value = Encoding.UTF8.GetBytes(line) });
            if (++_sent % 50_000 == 0)
            {
                _producer.Flush();
            }
        }

        _producer.Flush();
        Until(() => HasDied || Committed() == _sent);
        return HasDied ? double.NaN : (_worker.ProcessorTime - before).TotalSeconds / (_sent - sent);
    }

    private long Committed() => _offsets
        .Committed(Enumerable.Range(0, Partitions).Select(p => new TopicPartition(_topics.Input, p)), Patience)
        .Sum(each => Math.Max(0, each.Offset.Value));

    private Child Launch()
    {
        var worker = Child.OnCore(0, _command);
        Until(() => worker.HasExited || worker.Log.Split("Reading ").Length > Partitions);
        return worker.HasExited ? throw new InvalidOperationException($"A worker has ended:\n{worker.Log}") : worker;
    }
}
