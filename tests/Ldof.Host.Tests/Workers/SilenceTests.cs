using System.Text;
using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Workers;

/// <summary>Each way in which a worker could sit there and never alert is said in its log.</summary>
public sealed class SilenceTests : WorkerTest
{
    [SkippableFact]
    public async Task A_broker_that_is_away()
    {
        Embedded.SetDown(1);
        var worker = StartWorker();

        await using (worker)
        {
            await worker.LoggedAsync($"cannot reach a broker at {Cluster.BootstrapServers}");
        }

        Assert.Equal(0, worker.Status);
    }

    [SkippableFact]
    public async Task Rows_that_the_broker_drops_as_they_are_fed()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("large.jsonl", Enumerable.Repeat($$"""{"note":"{{new string('n', 10_000)}}"}""", 700));

        var feed = await Command.RunAsync(["feed", file, "--topic", Topics.Input, .. Embedded.Flags]);

        Assert.Matches(@"Sent 700 rows.*\nThe broker has already deleted 1\d\d of them", feed.Error);
    }

    [Fact]
    public async Task A_topic_that_is_missing()
    {
        await using var worker = StartWorker("--topic", "misspelt");

        await worker.LoggedAsync("topic misspelt does not exist");

        Assert.Contains("check --topic", worker.Error);
        Assert.DoesNotContain("Waiting for the group", worker.Error);
    }

    [Fact]
    public async Task Every_record_being_rejected()
    {
        await FeedAsync(100);
        await using var worker = StartWorker("--features", "pressure");

        await worker.LoggedAsync("Every record is being rejected");

        Assert.Contains("pressure", worker.Error.Split("Every record")[1]);
    }

    [Theory]
    [InlineData(300, "--key", "a,b", true)]
    [InlineData(60, "--k", "25", false)]
    public async Task No_window_warming_up_is_a_warning_only_with_many_keys(
        int events, string flag, string value, bool warns)
    {
        await FeedAsync(events);
        await using var worker = StartWorker(flag, value);

        // It may first be said when only a few of the events have been read.
        IEnumerable<string> Lines() => worker.Error.Split('\n').Where(each => each.Contains("No window has warmed up"));
        await Wait.UntilAsync(() => Lines().Any(line => !warns || line.Contains("\"Warning\"")), () => worker.Error);

        Assert.Equal(warns, Lines().Last().Contains("\"Warning\""));
        Assert.DoesNotContain("Memory may run out", worker.Error);
    }

    [Fact]
    public async Task A_rate_that_has_no_time_to_go_by()
    {
        var now = new Timestamp(DateTime.UtcNow);
        await Cluster.SendAsync(Topics.Input, 0, Enumerable.Range(0, 100).Select(i => new Message<byte[]?, byte[]?>
        {
            Value = Encoding.UTF8.GetBytes($$"""{"total":{{i}}}"""),
            Timestamp = now,
        }));
        await using var worker = new Command(
            ["run", .. Cluster.Flags, .. Topics.Flags, "--http", "off", "--compute", "rps=rate(total)"]);

        await worker.LoggedAsync("give --time for rate()");

        Assert.Contains("No window has warmed up after 100 events", worker.Error);
    }

    [Fact]
    public async Task Keys_whose_windows_will_not_fit_in_memory()
    {
        await Cluster.SendAsync(
            Topics.Input, 0, Enumerable.Range(0, 4000).Select(i => $$"""{"key":{{i / 2}},"at":1,"a":1,"b":2,"c":3}"""));
        await using var worker = StartWorker("--window", "5000000");

        await worker.LoggedAsync("Memory may run out");

        Assert.Contains("Lower --max-keys or --window", worker.Error);
    }
}
