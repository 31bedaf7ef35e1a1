using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Notifying;

public sealed class TailTests : NotifyTest
{
    [Fact]
    public async Task Csv_has_the_columns_of_the_alerts_that_are_on_the_topic()
    {
        Assert.EndsWith(",expected,share\n", (await TailAsync("csv")).Output);

        await PublishAsync(Firing(1, "a"), Resolved(2, "a", incident: 1));
        var lines = (await TailAsync("csv")).Output.Split('\n');

        Assert.EndsWith(",share,status,incident,reason,severity,outcome,summary,detector", lines[0]);
        Assert.EndsWith(",resolved,web/events/0/1,silence,warning,,a has sent nothing,web", lines[2]);
    }

    [Fact]
    public async Task A_message_with_neither_features_nor_a_summary_is_shown_by_its_id()
    {
        await PublishAsync("""{"id":"bare","reason":"silence","features":[],"source":{"file":"f","row":1}}""");

        Assert.Contains("bare", (await TailAsync("table")).Output);
    }

    private Task<Command> TailAsync(string output) =>
        Command.RunAsync(["tail", .. Cluster.Flags, "--alert-topic", Topics.Alerts, "--no-follow", "--output", output]);
}
