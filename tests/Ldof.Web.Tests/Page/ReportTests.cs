using System.Text;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Web.Recording;
using Ldof.Web.Tests.Support;
using Microsoft.Playwright;

namespace Ldof.Web.Tests.Page;

[Collection(nameof(Browser))]
public sealed class ReportTests(Browser browser) : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("ldof-");
    private readonly RunHistory _history = RunHistory.ForReport();

    public void Dispose() => _folder.Delete(recursive: true);

    [SkippableTheory]
    [InlineData(1, "f1")]
    [InlineData(2, "f2")]
    [InlineData(40, "scaled units")]
    public async Task A_report_draws_its_alert_with_no_other_file(int features, string inPicture)
    {
        await using var tab = await OpenAsync([Scenes.Spike(features)]);

        await tab["#features tr"].ToHaveCountAsync(features);
        await tab["#neighbours"].ToContainTextAsync(inPicture);
        await tab["#picture > svg > .others circle"].ToHaveCountAsync(100 - 1 - Scenes.K);
        Assert.Single(tab.Requests);
    }

    [SkippableFact]
    public async Task Flat_lines_and_huge_offsets_are_drawn_and_their_digits_tell_them_apart()
    {
        var flat = Enumerable.Range(1, 3).Select(features =>
            Scenes.LastOf([.. Enumerable.Repeat(1.7e9, (30 * features) - 1), 1.7e9 + 0.25], features)
                .At(features, 9 - features));
        await using var tab = await OpenAsync([.. flat]);

        for (var row = 1; row <= 3; row++)
        {
            await tab.Page.ClickAsync($"[role=option]:nth-child({row})");
            await tab["#features tr:first-child td"].ToHaveTextAsync(
                [$"f{row}", "1,700,000,000.25", "1,700,000,000", "100%"]);
            await tab["#picture .event"].ToHaveCountAsync(1);
        }
    }

    [SkippableFact]
    public async Task The_neighbours_of_a_very_far_event_are_shown_enlarged()
    {
        var random = new Random(1);
        double[] rows = [.. Enumerable.Range(1, 299).Select(_ => random.NextDouble()), 1e6];

        await using var tab = await OpenAsync([Scenes.LastOf(rows, 3)]);

        await tab["#picture svg svg .neighbours circle"].ToHaveCountAsync(Scenes.K);
    }

    [SkippableFact]
    public async Task A_report_of_nothing_says_so()
    {
        await using var tab = await OpenAsync([]);

        await tab["#incidents-hint"].ToHaveTextAsync("No row alerted.");
    }

    [SkippableFact]
    public async Task Users_text_is_never_markup()
    {
        const string Text = "</script><!--<script><img src=x onerror=alert(1)>{{script}}";
        var scene = Scenes.Spike(1);
        var alert = scene.Alert with
        {
            Source = new(Text, null, 1),
            Key = Text + "\u202e\u001b\ud800",
            Features = [new AlertFeature(Text, 105, 100, 1)],
            Event = Encoding.UTF8.GetBytes($"\"{Text}\""),
        };
        new Feed(new() { Features = [Text] }, _history).Send(Text, [1, 2]);
        _history.OnRejected(alert.Source, new Rejection(RejectReason.NotANumber, Text));

        await using var tab = await OpenAsync([scene with { Alert = alert }], new(Text, [new("key", Text)], 1));

        var places = "title detectors incident-list key-list sentence story-time features picture-hint event";
        foreach (var id in places.Split(' ').Append("rejection-list"))
        {
            await tab[$"#{id}"].ToContainTextAsync(Text);
        }

        await tab["#story-tags"].ToContainTextAsync(@"\u202e\u001b");
        await tab.Page.ClickAsync("#key-list button");
        await tab["#charts"].ToContainTextAsync(Text);
        await tab["img"].ToHaveCountAsync(0);
    }

    [SkippableFact]
    public async Task The_keyboard_alone_filters_chooses_and_zooms()
    {
        var scene = Scenes.Spike(2);
        await using var tab = await OpenAsync([scene.At(1, 9, "a"), scene.At(2, 8, "b"), scene.At(3, 7, "b")]);

        foreach (var key in new[] { "Tab", "Tab", "b", "Tab", "ArrowDown", "Tab", "Space" })
        {
            await tab.Page.Keyboard.PressAsync(key);
        }

        await tab["[role=option]"].ToHaveCountAsync(2);
        await tab["#story-time"].ToContainTextAsync("row 3 · events/0/3");
        await tab["#zoom"].ToHaveAttributeAsync("aria-pressed", "true");
    }

    [SkippableTheory]
    [InlineData(ColorScheme.Light, "rgb(244, 245, 248)")]
    [InlineData(ColorScheme.Dark, "rgb(14, 17, 23)")]
    public async Task A_narrow_screen_never_scrolls_sideways_in_either_theme(ColorScheme scheme, string background)
    {
        var word = new string('w', 300);

        await using var tab = await OpenAsync(
            [Scenes.Spike(3).At(1, 9, word)], new(word, [new("features", word)], 1),
            new() { ColorScheme = scheme, ViewportSize = new() { Width = 320, Height = 640 } });

        await tab["#picture > svg"].ToBeVisibleAsync();
        await tab["body"].ToHaveCSSAsync("background-color", background);
        Assert.Equal(320, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public void A_report_that_cannot_be_written_names_the_cure()
    {
        var path = Path.Join(_folder.FullName, "missing", "report.html");

        var error = Assert.Throws<LdofException>(
            () => HtmlReport.Write(path, [new(Scenes.Heading, new Counters(), _history)]));

        Assert.Contains("--report", error.Message);
    }

    [SkippableFact]
    public async Task A_report_lists_the_alerts_of_all_detectors()
    {
        var other = RunHistory.ForReport();
        _history.OnAlert(Scenes.Spike(1).At(5, 9, "pump-5"));
        other.OnAlert(Scenes.Spike(3).At(6, 4, "pump-6"));
        var path = Path.Join(_folder.FullName, "report.html");
        HtmlReport.Write(path, [
            new(Scenes.Heading with { Detector = "heat" }, new Counters(), _history),
            new(Scenes.Heading with { Detector = "all" }, new Counters(), other),
        ]);

        await using var tab = await browser.OpenAsync(new Uri(path).AbsoluteUri);
        await tab["[role=option] .tags"].ToHaveTextAsync(["score 9pump-5heat", "score 4pump-6all"]);
        await tab.Page.ClickAsync("#timeline rect:not(.chosen)");

        await tab["#story-tags"].ToContainTextAsync("pump-6");
        await tab["#features tr"].ToHaveCountAsync(3);
    }

    [SkippableFact]
    public async Task A_report_shows_a_key_over_the_whole_file_and_the_monitors_band()
    {
        const int Day = 24 * 60;
        var feed = new Feed(Presets.Monitor("orders"), _history);
        var wave = feed.Noise(0, 6 * Day).Select((noise, at) => noise + (50 * Math.Sin(at * Math.Tau / Day)));
        feed.Send("shop", wave.Select((value, at) => at / 10 == 5 * Day / 10 ? 500 : value));

        await using var tab = await OpenAsync([], feed.Heading);
        await tab["#story-time"].ToContainTextAsync("2026-03-07 00:00:00");
        await tab[".series:first-child .band"].ToBeVisibleAsync();
        await tab.Page.ClickAsync("#key-list button");

        await tab["#story-time"].ToContainTextAsync("2026-03-02 00:00:00 to 2026-03-07 23:");
        await tab[".series:first-child"].ToContainTextAsync("4 Mar");
    }

    [SkippableFact]
    public async Task The_largest_numbers_and_a_wrong_time_leave_a_chart_readable()
    {
        var feed = new Feed(new() { Features = ["x"] }, _history);
        feed.Send("a", [.. feed.Noise(0, 20), double.MaxValue, double.MinValue, .. feed.Noise(0, 20)]);
        feed.Minute = 50_000_000;
        feed.Send("a", [0]);

        await using var tab = await OpenAsync([], feed.Heading);

        await tab["#story-time"].ToHaveTextAsync("2026-03-02 00:00:00 to 2026-03-02 00:41:00");
        await tab[".series .value"].ToBeVisibleAsync();
    }

    [SkippableFact]
    public async Task Lof_is_not_explained_as_ldof()
    {
        await using var tab = await OpenAsync([Scenes.Spike(2)], new("rows.csv", [new("method", "lof")], 0));

        await tab["#verdict"].ToContainTextAsync("LOF is how much denser");
        await tab["#verdict"].ToContainTextAsync("of the 100 rows of the file");
    }

    private Task<Tab> OpenAsync(AlertScene[] scenes, PageHeading? heading = null, BrowserNewPageOptions? options = null)
    {
        foreach (var scene in scenes)
        {
            _history.OnAlert(scene);
        }

        var path = Path.Join(_folder.FullName, "report.html");
        HtmlReport.Write(path, [new(heading ?? Scenes.Heading, new Counters(), _history)]);
        return browser.OpenAsync(new Uri(path).AbsoluteUri, options);
    }
}
