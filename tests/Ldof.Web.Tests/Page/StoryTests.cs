using Ldof.Core;
using Ldof.Web.Tests.Support;
using Microsoft.Playwright;
using Serilog.Core;

namespace Ldof.Web.Tests.Page;

/// <summary>What the page makes of real detectors' batches.</summary>
[Collection(nameof(Browser))]
public sealed class StoryTests(Browser browser) : IAsyncLifetime
{
    private WorkerMonitor? _monitor;

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync() => await (_monitor?.DisposeAsync() ?? ValueTask.CompletedTask);

    [SkippableFact]
    public async Task The_incidents_of_all_detectors_lead_open_ones_first_in_event_time()
    {
        var heat = new Feed(Presets.Monitor("temp") with { Name = "heat" });
        var web = new Feed(Presets.Monitor("latency") with { Name = "web" });
        await using var tab = await OpenAsync(null, heat, web);

        heat.Send("oven", [.. heat.Noise(20, 300), .. heat.Noise(90, 5)]);
        web.Send("shop", [.. web.Noise(100, 600), .. web.Noise(900, 5), .. web.Noise(100, 200)]);

        await tab["[role=option] .tags"].ToHaveTextAsync(["criticalovenheat", "criticalshopweb"]);
        await tab["[role=option] > .hint"].ToContainTextAsync(
            ["2026-03-02 05:00:00 · open for 4 min", "2026-03-02 10:00:00"]);
        await tab["[role=option]:last-child"].ToContainTextAsync("recovered");
        await tab["#incidents-title"].ToHaveTextAsync("Incidents · 1 open");
        await tab["#sentence"].ToHaveTextAsync(heat.Alerts.MaxBy(alert => alert.Score)!.Summary!);

        await tab.Page.FillAsync("#filter", "web");
        await tab["#messages li:last-child"].ToContainTextAsync(web.Alerts[^1].Summary!);
    }

    [SkippableFact]
    public async Task The_driving_feature_is_drawn_with_its_alert_outside_the_band_and_inside_the_incident()
    {
        var feed = new Feed(Presets.Monitor("calm", "latency"));
        await using var tab = await OpenAsync(null, feed);

        feed.Send(400, ("shop", [5, 100]));
        feed.Send(10, ("shop", [5, 110]));
        feed.Send(300, ("shop", [5, 100]));

        await tab["#story-time"].ToContainTextAsync("recovered");
        await tab["#charts figcaption b"].ToHaveTextAsync(["latency", "score"]);
        var band = await BoxAsync(tab, ".series .band");
        var span = await BoxAsync(tab, ".series .span");
        var alert = await BoxAsync(tab, ".series .event");
        var inBand = await tab.Page.Locator(".series .band").EvaluateAsync<bool[]>("""
            band => [".event", ".expected"].map(mark => {
              const { x, y, width, height } = band.parentNode.querySelector(mark).getBBox();
              return band.isPointInFill(new DOMPoint(x + width / 2, y + height / 2));
            })
            """);
        Assert.Equal([false, true], inBand);
        Assert.InRange((alert.Left + alert.Right) / 2, span.Left, span.Right);
        Assert.True(band.Left < span.Left - 100 && band.Right > span.Right + 50, "There is a before and an after.");
    }

    [SkippableFact]
    public async Task A_method_that_has_no_band_is_drawn_without_one()
    {
        var feed = new Feed(new() { Features = ["x"], MinScore = 20 });
        await using var tab = await OpenAsync(null, feed);

        feed.Send("a", [.. feed.Noise(0, 200), 500]);

        await tab["#charts figcaption b"].ToHaveTextAsync(["x", "score"]);
        await tab[".series .band, .series .usual, #chart-legend .band:visible"].ToHaveCountAsync(0);
    }

    [SkippableFact]
    public async Task A_limit_has_its_own_words_and_the_funnel_counts_what_was_too_brief()
    {
        var disk = new Feed(Presets.Monitor("used") with { Limit = ["used=100"], For = CountOrDuration.Events(5) });
        await using var tab = await OpenAsync(null, disk);

        disk.Send("db", [.. disk.Noise(50, 300), 90, .. disk.Noise(50, 300)]);
        await tab[".funnel"].ToContainTextAsync("too brief for --for");
        disk.Send("full", Enumerable.Repeat(100.0, 30));

        await tab["#verdict"].ToContainTextAsync("has reached its --limit");
    }

    [SkippableFact]
    public async Task A_key_with_no_alert_can_be_looked_up_and_read_with_the_arrow_keys()
    {
        var feed = new Feed(Presets.Monitor("load"));
        await using var tab = await OpenAsync(null, feed);
        feed.Send(3, [.. Enumerable.Range(10, 190).Select(host => ($"host-{host}", new double[1]))]);
        feed.Send("host-1", [4, 5.5, 6]);

        await tab.Page.FillAsync("#filter", "HOST-1");
        await tab["#sentence"].ToHaveTextAsync("host-1");
        await tab.Page.Locator(".series .chart").First.PressAsync("ArrowLeft");
        await tab.Page.Keyboard.PressAsync("ArrowLeft");

        await tab[".series:first-child figcaption"].ToHaveTextAsync("load2026-03-02 00:04:00: 5.5");
    }

    [SkippableFact]
    public async Task An_incident_from_before_the_worker_started_appears_with_its_next_message()
    {
        var feed = new Feed(Presets.Monitor("temp"));
        feed.Send("oven", [.. feed.Noise(20, 300), .. feed.Noise(30, 3)]);
        await using var tab = await OpenAsync(null, feed);
        await tab["#incidents-hint"].ToContainTextAsync("1 of those open");

        feed.Send("oven", feed.Noise(900, 3));

        await tab["[role=option] > .hint"].ToContainTextAsync("before 2026-03-02 05:03:00 · open");
        await tab["#story-time"].ToContainTextAsync(feed.Alerts[0].Id);

        feed.Revoke();
        await tab["[role=option] > .hint"].ToContainTextAsync("moved to another worker");
    }

    [SkippableFact]
    public async Task A_silence_shows_the_keys_last_values_and_the_gap()
    {
        var feed = new Feed(Presets.Monitor("temp") with { Silence = TimeSpan.FromMinutes(10) });
        await using var tab = await OpenAsync(null, feed);

        feed.Send(100, ("a", [20]), ("b", [20]));
        feed.Send(100, ("a", [20]));

        await tab["#sentence"].ToContainTextAsync("b has sent nothing");
        await tab["#verdict"].ToContainTextAsync("--silence");
        Assert.True((await BoxAsync(tab, ".series .value")).Right < (await BoxAsync(tab, ".series .span")).Left);
    }

    [SkippableFact]
    public async Task A_key_that_alerts_on_its_first_point_is_shown_among_its_peers()
    {
        var feed = new Feed(new() { Features = ["x"], KeyFields = ["client"], Peers = "all", MinScore = 50 });
        await using var tab = await OpenAsync(null, feed);

        feed.Send(100, ("a", [0]), ("b", [0]));
        feed.Send("new", [500]);

        await tab["#verdict"].ToContainTextAsync("shares with its peers");
        await tab["#picture .event"].ToHaveCountAsync(1);
        await tab[".series"].ToHaveCountAsync(0);
    }

    [SkippableTheory]
    [InlineData(ScoreMethod.Ldof, "LDOF is the mean distance")]
    [InlineData(ScoreMethod.Blend, "The blend joins")]
    [InlineData(ScoreMethod.Knn, "the farthest of its 50 nearest")]
    [InlineData(ScoreMethod.Monitor, "the monitor looked at the change")]
    public async Task The_words_are_those_of_the_method_and_events_need_no_time(ScoreMethod method, string words)
    {
        CountOrDuration? slide = method == ScoreMethod.Knn ? CountOrDuration.Events(1) : null;
        var options = new DetectorOptions { Features = ["x"], Method = method, MinScore = 20, Slide = slide };
        var feed = new Feed(options) { HasTimes = false };
        await using var tab = await OpenAsync(null, feed);

        feed.Send(null, [.. feed.Noise(0, 300), 500]);

        await tab["#verdict"].ToContainTextAsync(words);
        await tab["#story-time"].ToContainTextAsync("offset 300");
        await tab[".series:first-child .event"].ToHaveCountAsync(1);
    }

    [SkippableFact]
    public async Task On_a_phone_incidents_are_on_the_first_screen_and_nothing_is_cut_or_covered()
    {
        const string Key = "checkout-service.eu-west-1.production.example.internal/pod-7f9c6d5b8-x2k4q";
        var feed = new Feed(new()
        {
            Features = ["http_server_request_duration_microseconds_bucket_total", "b"],
            Incidents = true,
            MinScore = 50,
        });
        await using var tab = await OpenAsync(new() { ViewportSize = new() { Width = 390, Height = 700 } }, feed);

        feed.Send(300, (Key, [1.7e12, 0]));
        feed.Send(1, (Key, [1.7e12 + 50, 0]));

        await tab["#picture .event"].ToHaveCountAsync(1);
        await tab["[role=option]"].ToBeInViewportAsync(new() { Ratio = 1 });
        await tab["[role=option] .tags"].ToContainTextAsync(Key);
        Assert.Empty(await tab.Page.EvaluateAsync<string[]>("""
            () => {
              const box = (node) => node.getBoundingClientRect();
              const all = (selector) => [...document.querySelectorAll(selector)].filter((node) => box(node).width);
              const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
              const sticksOut = (inner, outer) => inner.left < outer.left - 1 || inner.right > outer.right + 1;
              return [
                ...all("html, main :not(svg, svg *)").filter((node) => node.scrollWidth > node.clientWidth + 4),
                ...all("svg text").filter((text) => sticksOut(box(text), box(text.closest(".chart")))),
                ...all("button").filter((button) => all(".chart").some((chart) => overlap(box(button), box(chart)))),
              ].map((node) => node.outerHTML.slice(0, 200));
            }
            """));
    }

    private static async Task<(double Left, double Top, double Right, double Bottom)> BoxAsync(Tab tab, string selector)
    {
        // In one step, since a live page draws its charts anew as it refreshes.
        var box = await tab.Page.EvaluateAsync<double[]>(
            "(s) => (({ left, top, right, bottom }) => [left, top, right, bottom])"
            + "(document.querySelector(s).getBoundingClientRect())",
            selector);
        return (box[0], box[1], box[2], box[3]);
    }

    private async Task<Tab> OpenAsync(BrowserNewPageOptions? options, params Feed[] feeds)
    {
        _monitor = await WorkerMonitor.StartAsync(
            HttpOptions.Parse("127.0.0.1:0", token: null), [.. feeds.Select(feed => (feed.Heading, feed.Counters))],
            () => new(null, true, [], []), Logger.None);
        foreach (var (feed, watcher) in feeds.Zip(_monitor.Watchers))
        {
            feed.Watcher = watcher;
        }

        return await browser.OpenAsync(_monitor.Address!.AbsoluteUri, options);
    }
}
