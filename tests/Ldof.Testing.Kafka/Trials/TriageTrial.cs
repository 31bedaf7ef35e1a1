using System.Text.Json;
using System.Text.Json.Nodes;
using Ldof.Kafka.Clients;
using Ldof.Testing.Kafka.Clusters;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Testing.Kafka.Trials;

/// <param name="Lost">Incidents that no story lists.</param>
/// <param name="Twice">Incidents that more than one story lists.</param>
/// <param name="LeftOpen">Stories whose last message, with repeats dropped, is no resolution.</param>
internal sealed record TriageResult(int Incidents, int Stories, int Lost, int Twice, int LeftOpen, int Repeated)
{
    public bool IsSound => Stories > 0 && (Lost, Twice, LeftOpen) == (0, 0, 0);
}

/// <summary>Two real triage processes under a flow of alerts. The active one is killed, stopped or frozen.</summary>
internal sealed class TriageTrial(Cluster cluster, int seed) : IDisposable
{
    private const int Partitions = 4;

    /// <summary>So that a story lists all its incidents.</summary>
    private const int LargestBurst = 20;

    private readonly Topics _topics = Topics.Unique(Partitions);
    private readonly Publisher _publisher = new(cluster.Clients);
    private readonly Random _random = new(seed);
    private readonly List<Child> _processes = [];
    private readonly List<int> _open = [];
    private DateTime _now = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);
    private int _incidents;

    private string Stories => $"{_topics.Group}-stories";

    private string Verdicts => $"{_topics.Group}-verdicts";

    public async Task<TriageResult> RunAsync(int faults)
    {
        await cluster.CreateTopicAsync(_topics.Alerts, Partitions);
        await cluster.CreateTopicAsync(Stories, 1);
        await cluster.CreateTopicAsync(Verdicts, 1, compacted: true);
        using var group = new GroupWatch(cluster, _topics.Group, _topics.Alerts, Partitions);
        _processes.AddRange(Start(), Start());
        for (var fault = 0; fault < faults; fault++)
        {
            await Wait.UntilAsync(() => _processes.Count(IsDeciding) == 1, Logs);
            var active = _processes.First(IsDeciding);
            for (var left = _random.Next(20, 60); left > 0; left--)
            {
                await SendBurstAsync();
            }

            await BreakAsync(active, kind: (fault + seed) % 3, group);
        }

        _now = _now.AddHours(2);
        await ResolveAsync([.. _open]);
        await group.CaughtUpAsync(Logs);

        // What a frozen process writes late is answered only in the next round, for which no offset stands.
        TriageResult? result = null;
        await Wait.UntilAsync(() => (result = Judge()).LeftOpen == 0, () => $"all stories to end: {result}\n{Logs()}");
        return result!;
    }

    public string Logs() => string.Join("\n\n", _processes.Select(process => process.Log));

    public void Dispose()
    {
        _processes.ForEach(process => process.Dispose());
        _publisher.Dispose();
    }

    private static bool IsDeciding(Child triage) =>
        triage.Log.LastIndexOf("Deciding in", StringComparison.Ordinal)
        > triage.Log.LastIndexOf("Standing by in", StringComparison.Ordinal);

    private Child Start() => Child.Ldof([
        "triage", .. cluster.Flags, "--alert-topic", _topics.Alerts, "--group", _topics.Group, "--verdict-topic",
        Verdicts, "--checkpoint-interval", "20ms", "--http", "off",
    ]);

    private async Task BreakAsync(Child active, int kind, GroupWatch group)
    {
        if (kind == 0)
        {
            active.Freeze();
            await SendBurstAsync();
            await group.CaughtUpAsync(Logs);
            active.Thaw();
            return;
        }

        if (kind == 1)
        {
            active.Terminate();
            if (await active.ExitAsync() != 0)
            {
                throw new InvalidOperationException($"Triage failed to stop:\n{active.Log}");
            }
        }

        active.Dispose();
        _processes.Remove(active);
        _processes.Add(Start());
        await SendBurstAsync();
    }

    /// <summary>Two hours on, some incidents end, and a few more open within five minutes.</summary>
    private async Task SendBurstAsync()
    {
        _now = _now.AddHours(2);
        await ResolveAsync(_open.FindAll(_ => _random.Next(2) == 0));
        var first = _incidents;
        var burst = Enumerable.Range(first, _random.Next(1, LargestBurst + 1)).ToList();
        _incidents += burst.Count;
        _open.AddRange(burst);
        await SendAsync(burst, "firing", number => _now.AddSeconds(15 * (number - first)));
    }

    private Task<long[]> ResolveAsync(List<int> incidents)
    {
        _open.RemoveAll(incidents.Contains);
        return SendAsync(incidents, "resolved", _ => _now.AddMinutes(-1));
    }

    private Task<long[]> SendAsync(List<int> incidents, string status, Func<int, DateTime> timeOf) => Task.WhenAll(
        incidents.Select(number => (number, Json: JsonSerializer.SerializeToUtf8Bytes(new
        {
            id = $"events/0/{number}#{status}",
            key = $"host-{number}",
            time = timeOf(number),
            status,
            incident = $"events/0/{number}#firing",
            reason = "silence",
            features = Array.Empty<int>(),
            source = new { topic = "events", partition = 0, offset = number },
        }))).Select(alert => _publisher.SendAsync(
            new(_topics.Alerts, alert.number % Partitions), new() { Value = alert.Json }, default)));

    private TriageResult Judge()
    {
        var all = cluster.ReadAll(Stories).ConvertAll(record => JsonNode.Parse(record.Message.Value)!);
        var stories = all.DistinctBy(each => (string?)each["id"]).GroupBy(each => (string?)each["incident"]).ToList();
        var listed = stories
            .SelectMany(story => story.SelectMany(message => message["members"]!.AsArray())
                .Select(member => (string)member!["incident"]!).Distinct())
            .CountBy(incident => incident).ToList();
        return new(
            _incidents, stories.Count, _incidents - listed.Count, listed.Count(each => each.Value > 1),
            stories.Count(story => (string?)story.Last()["status"] != "resolved"),
            all.Count - stories.Sum(story => story.Count()));
    }
}
