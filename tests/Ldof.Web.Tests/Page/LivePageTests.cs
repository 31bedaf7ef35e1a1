using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Web.Recording;
using Ldof.Web.Tests.Support;

namespace Ldof.Web.Tests.Page;

[Collection(nameof(Browser))]
public class LivePageTests(Browser browser)
{
    private static readonly AlertScene Scene = Scenes.Spike(3);

    [SkippableFact]
    public async Task The_page_fills_as_things_happen_and_asks_only_its_worker()
    {
        await using var worker = await WatchedWorker.StartAsync();
        await using var tab = await browser.OpenAsync(worker.Address.AbsoluteUri);
        await tab["#incidents-hint"].ToHaveTextAsync("No alert yet.");
        await tab["#state"].ToContainTextAsync("this worker's partitions");

        worker.Status = worker.Status with { Partitions = [new("events", 3, 1234, default, TimeSpan.Zero)] };
        worker.Counters.Add(Counted.Events, 1000);
        worker.Counters.Add(Counted.Pruned, 600);
        worker.Counters.Add(Counted.UnderThreshold, 399);
        worker.Counters.Add(Counted.Alerts);
        worker.Counters.Add(RejectReason.Malformed);
        worker.Watcher.OnAlert(Scene.At(7, 25, "pump-7"));
        worker.Watcher.OnRejected(new RecordSource("events", 3, 8), new(RejectReason.Malformed, "It is not JSON."));

        await tab[".funnel b"].ToHaveTextAsync(["1,001", "1,000", "1,000", "400", "1", "1"]);
        await tab["#partition-list"].ToHaveTextAsync("events/3lag 1,234");
        await tab["#rejection-list"].ToHaveTextAsync("events/3/8malformedIt is not JSON.");
        await tab["#timeline rect"].ToHaveCountAsync(1);
        await tab["#features tr:first-child"].ToContainTextAsync("f3305");
        await tab["#picture > svg > .neighbours circle"].ToHaveCountAsync(Scenes.K);
        Assert.All(tab.Requests, url => Assert.StartsWith(worker.Address.AbsoluteUri, url));
    }

    [SkippableFact]
    public async Task The_funnel_shows_what_was_filtered_late_and_aggregated()
    {
        await using var worker = await WatchedWorker.StartAsync();
        worker.Counters.Add(Counted.Filtered, 90);
        worker.Counters.Add(Counted.Late, 10);
        worker.Counters.Add(Counted.Aggregated, 900);
        worker.Counters.Add(Counted.Intervals, 15);
        worker.Counters.Add(Counted.Pruned, 15);

        await using var tab = await browser.OpenAsync(worker.Address.AbsoluteUri);

        await tab[".funnel b"].ToHaveTextAsync(["1,000", "1,000", "900", "15", "15", "0", "0", "0"]);
        await tab[".funnel"].ToContainTextAsync("90 filtered out, 10 late");
    }

    [SkippableFact]
    public async Task The_filter_finds_a_key_that_has_left_the_list()
    {
        await using var worker = await WatchedWorker.StartAsync();
        for (var offset = 0; offset < 300; offset++)
        {
            worker.Watcher.OnAlert(Scene.At(offset, 5, offset == 4 ? "Rare & quiet" : "busy"));
        }

        await using var tab = await browser.OpenAsync(worker.Address.AbsoluteUri);
        await tab["#story-time"].ToContainTextAsync("events/0/299");
        await tab.Page.FillAsync("#filter", "rare &");

        await tab["[role=option]"].ToHaveCountAsync(1);
        await tab["#story-time"].ToContainTextAsync("offset 4 · events/0/4");
    }

    [SkippableFact]
    public async Task A_clicked_alert_stays_until_the_reader_follows_again()
    {
        await using var worker = await WorkerWithTwoAlertsAsync();
        await using var tab = await browser.OpenAsync(worker.Address.AbsoluteUri);

        await tab.Page.ClickAsync("[role=option]:last-child");
        worker.Watcher.OnAlert(Scene.At(3, 7));
        await tab.Page.Mouse.MoveAsync(0, 0);
        await tab["[role=option]"].ToHaveCountAsync(3);
        await tab["#story-time"].ToContainTextAsync("events/0/1");

        await tab.Page.ClickAsync("#follow");
        await tab["#story-time"].ToContainTextAsync("events/0/3");
    }

    [SkippableFact]
    public async Task The_story_being_read_stays_after_a_flood_has_swept_it_away()
    {
        await using var worker = await WorkerWithTwoAlertsAsync();
        await using var tab = await browser.OpenAsync(worker.Address.AbsoluteUri);
        await tab.Page.ClickAsync("[role=option]:last-child");
        await tab["#verdict"].ToContainTextAsync("Score 5,");

        for (var offset = 3; offset < 2 * RunHistory.MostLive; offset++)
        {
            var open = Scene.Alert with { Status = AlertStatus.Firing, Incident = $"{offset}" };
            worker.Watcher.OnAlert((Scene with { Alert = open }).At(offset, 7));
        }

        await tab.Page.WaitForResponseAsync(response => response.Status == 404);
        await tab.Page.WaitForRequestAsync("**/page/view*");
        await tab["#verdict"].ToContainTextAsync("Score 5,");
    }

    [SkippableFact]
    public async Task The_page_asks_for_the_token_and_says_when_it_is_wrong()
    {
        await using var worker = await WatchedWorker.StartAsync(token: "secret");
        await using var tab = await browser.OpenAsync(worker.Address.AbsoluteUri);

        await tab.Page.FillAsync("#token", "wröng €");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab["#unlock-hint"].ToHaveTextAsync("That is not the token.");
        await tab["main"].ToBeHiddenAsync();

        await tab.Page.FillAsync("#token", "secret");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab["main"].ToBeVisibleAsync();
    }

    [SkippableTheory]
    [InlineData("a+b/c==", "a+b/c==")]
    [InlineData("a b", "a%20b")]
    [InlineData("100%", "100%")]
    public async Task A_link_can_carry_the_token_which_then_leaves_the_address(string token, string inLink)
    {
        await using var worker = await WatchedWorker.StartAsync(token: token);

        await using var tab = await browser.OpenAsync($"{worker.Address}#token={inLink}");

        await tab["main"].ToBeVisibleAsync();
        Assert.Equal(worker.Address.AbsoluteUri, tab.Page.Url);
    }

    [SkippableFact]
    public async Task The_page_says_when_its_worker_waits_and_when_it_has_gone()
    {
        var worker = await WatchedWorker.StartAsync();
        worker.WaitFor("Kafka", "No broker answers.");
        await using var tab = await browser.OpenAsync(worker.Address.AbsoluteUri);
        await tab["#notice"].ToHaveTextAsync("Kafka: No broker answers.");

        await worker.DisposeAsync();

        await tab["#state"].ToHaveTextAsync("Offline");
    }

    private static async Task<WatchedWorker> WorkerWithTwoAlertsAsync()
    {
        var worker = await WatchedWorker.StartAsync();
        worker.Watcher.OnAlert(Scene.At(1, 5));
        worker.Watcher.OnAlert(Scene.At(2, 6));
        return worker;
    }
}
