using System.Text.Json.Nodes;
using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Triaging;

public sealed class FileTriageTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_zone_that_slows_down_under_the_monitor_is_one_story_that_a_verdict_holds_back()
    {
        var random = new Random(1);
        var events = _scratch.Write("events.csv", [
            "time,zone,host,ping_ms",
            .. from minute in Enumerable.Range(0, 400)
               from host in Enumerable.Range(0, 12)
               let ping = (20 + random.NextDouble()) * (host < 6 && minute is >= 300 and < 310 ? 10 : 1)
               select $"{1772409600 + (60 * minute)},{(host < 6 ? "east" : "west")},h{host},{ping:F2}",
        ]);
        var replay = await Command.RunAsync(
            "replay", events, "--time", "time", "--key", "zone,host", "--features", "ping_ms", "--preset", "monitor");
        var alerts = _scratch.Write("alerts.jsonl", replay.Output, "no alert");

        var triage = await Command.RunAsync("triage", alerts);
        var verdict = new JsonObject
        {
            ["incident"] = (string?)triage.Json[0]["incident"],
            ["verdict"] = "fine",
            ["time"] = "2026-03-02T00:00:00Z",
        };
        var judged = await Command.RunAsync(
            "triage", alerts, "--verdicts", _scratch.Write("verdicts.jsonl", verdict.ToJsonString()));

        Assert.Equal(["firing", "resolved"], triage.Json.Select(message => (string?)message["status"]));
        Assert.StartsWith("ping_ms rose on 6 hosts, all in zone east.", (string?)triage.Json[0]["summary"]);
        Assert.Contains("is no worker's alert", triage.Error);
        Assert.Empty(judged.Json);
        Assert.Contains("by verdicts: 1", judged.Error);
    }

    [Theory]
    [InlineData("triage FILE", 1, "holds no alerts")]
    [InlineData("triage FILE --verdicts FILE", 1, "Line 1 of")]
    [InlineData("triage FILE --together 10", 2, "off, or a time")]
    [InlineData("triage FILE --pages-per-day 0", 2, "above 0")]
    [InlineData("triage FILE --webhook http://127.0.0.1:1/", 2, "only printed")]
    [InlineData("triage FILE --public-url https://me:hunter2@t.example", 2, "no password")]
    [InlineData("triage --verdicts FILE", 2, "ldof verdict")]
    [InlineData("triage --story-topic ldof-alerts", 2, "a topic of their own")]
    [InlineData("verdict events/0/1", 2, "Give ID and fine|real|none")]
    [InlineData("verdict events/0/1 good", 2, "fine")]
    public async Task A_mistake_is_named(string line, int status, string said)
    {
        var file = _scratch.Write("events.csv", "time,value", "1,2");

        var run = await Command.RunAsync(line.Split(' ').Select(word => word == "FILE" ? file : word));

        Assert.Equal(status, run.Status);
        Assert.Contains(said, run.Error);
        Assert.DoesNotContain("hunter2", run.Error);
    }
}
