using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

/// <summary>What operators do between two runs of a group that has read 1,000 records.</summary>
public sealed class OperatorTests : WorkerTest
{
    [Theory]
    [InlineData("--k", "5", "k from 8 to 5")]
    [InlineData("--window", "300", "window from 100 to 300")]
    [InlineData("--features", "key2", "features from a,b,c to a,b,c,key2")]
    public async Task After_a_change_of_settings_alerts_are_as_if_they_had_always_been_so(
        string flag, string value, string said)
    {
        var events = Maker.Take(2000).Select((json, i) => $"{json[..^1]},\"key2\":{i % 7}}}").ToList();
        await Cluster.SendAsync(Topics.Input, 0, events[..1000]);
        await CatchUpAsync();
        var before = Verdict.Sent(Cluster, Topics);
        await Cluster.SendAsync(Topics.Input, 0, events[1000..]);

        Assert.Contains(said, await CatchUpAsync(flag, value));

        var expected =
            (await Verdict.ReplayAsync(events, [.. Detection, flag, value])).Alerts.Where(alert => alert.Row > 1000);
        Assert.Equal(
            before.Select(alert => alert.Content).Concat(expected.Select(alert => alert.Content)).Order(),
            SentContents());
    }

    [Fact]
    public async Task A_new_threshold_keeps_the_windows()
    {
        await RunFirstThousandAsync();

        var log = await CatchUpAsync("--min-score", "3");

        Assert.Contains("min-score from 1.5 to 3). The windows are kept", log);
        Assert.Contains("from offset 1000; restored 6 windows", log);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(400)]
    public async Task A_reset_to_an_earlier_offset_sends_the_same_alerts_again(int offset)
    {
        await RunFirstThousandAsync();
        var again = Verdict.Sent(Cluster, Topics).Count(alert => OffsetOf(alert.Id) >= offset);
        await ResetOffsetAsync(offset);

        Assert.Contains($"reset to {offset}", await CatchUpAsync());

        var verdict = await VerdictAsync();
        Assert.Equal((true, again), (verdict.IsExact, verdict.Repeated));
    }

    [Fact]
    public async Task A_reset_to_a_later_offset_skips_only_the_alerts_before_it()
    {
        await RunFirstThousandAsync();
        await FeedAsync(1000);
        await ResetOffsetAsync(1500);

        await CatchUpAsync();

        Assert.True(await VerdictAsync() is { Changed: 0, Repeated: 0, Lost: > 0 });
        var offsets = Verdict.Sent(Cluster, Topics).ConvertAll(alert => OffsetOf(alert.Id));
        Assert.DoesNotContain(offsets, offset => offset is >= 1000 and < 1500);
        Assert.Contains(offsets, offset => offset >= 1500);
    }

    private IEnumerable<string> SentContents() => Verdict.Sent(Cluster, Topics).Select(alert => alert.Content).Order();
}
