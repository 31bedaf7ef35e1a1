using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Ldof.Core;
using Ldof.Web.Tests.Support;

namespace Ldof.Web.Tests.Metrics;

public class SeriesMetricsTests
{
    private const string Route = "/series";

    [Fact]
    public async Task The_route_is_off_until_asked_for_and_needs_the_token()
    {
        await using var off = await WatchedWorker.StartAsync();
        await using var on = await WatchedWorker.StartAsync(token: "secret", mostSeries: 5);
        new Feed(Presets.Monitor("load"), on.Watcher).Send(5, ("private", [1]));

        Assert.Equal(HttpStatusCode.NotFound, (await off.GetAsync(Route)).Code);
        Assert.Equal(HttpStatusCode.Unauthorized, (await on.GetAsync(Route)).Code);
        Assert.Contains("private", (await on.GetAsync(Route, token: "secret")).Body);
        Assert.DoesNotContain("private", (await on.GetAsync("/metrics")).Body);
    }

    [Fact]
    public async Task Within_the_bound_a_key_in_trouble_comes_first_and_others_can_be_asked_for()
    {
        await using var worker = await WatchedWorker.StartAsync(mostSeries: 2);
        var feed = new Feed(Presets.Monitor("load"), worker.Watcher);
        feed.Send(300, ("a", [10]), ("b", [10]), ("c", [10]), ("d", [10]));
        feed.Send(1, ("a", [10]), ("b", [10]), ("c", [10]), ("d", [90]));
        async Task<IEnumerable<string>> KeysAsync(string query) => Regex
            .Matches((await worker.GetAsync(Route + query)).Body, "ldof_series_value{key=\"(.)\"")
            .Select(match => match.Groups[1].Value);

        Assert.Equal(["d", "a"], await KeysAsync(""));
        Assert.Equal(["b", "c"], await KeysAsync("?key=B&key=c"));
    }

    [Fact]
    public async Task The_band_is_the_one_that_the_alerts_value_left()
    {
        await using var worker = await WatchedWorker.StartAsync(mostSeries: 2);
        var feed = new Feed(Presets.Monitor("calm", "load"), worker.Watcher);
        feed.Send(300, ("a", [500, 10]));
        feed.Send(1, ("a", [500, 90]));
        var text = (await worker.GetAsync(Route)).Body;
        double Read(string name, string feature = "load") => double.Parse(
            Regex.Match(text, $"ldof_series_{name}{{.*\"{feature}\".*}} (.+)").Groups[1].Value,
            CultureInfo.InvariantCulture);

        var alert = feed.Alerts[^1];
        Assert.Equal((alert.Features[0].Value, alert.Score), (Read("value"), Read("score")));
        Assert.Equal(alert.Time, DateTime.UnixEpoch.AddSeconds(Read("timestamp_seconds")));
        Assert.InRange(Read("expected"), 10, 11);
        Assert.InRange(Read("band_low"), 0, 10.2);
        Assert.InRange(Read("band_high"), 10.8, 20);
        Assert.InRange(Read("value", "calm"), Read("band_low", "calm"), Read("band_high", "calm"));
    }
}
