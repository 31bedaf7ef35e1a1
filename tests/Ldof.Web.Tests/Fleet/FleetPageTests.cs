using Ldof.Web.Tests.Support;
using static Ldof.Web.Tests.Support.ServedFleet;

namespace Ldof.Web.Tests.Fleet;

[Collection(nameof(Browser))]
public class FleetPageTests(Browser browser)
{
    private const string Rows = "#story-list > div";

    private static readonly (string, double)[] Storm = [("east|h1", 150), ("east|db", 900), ("east|h2", 150)];

    [SkippableFact]
    public async Task It_opens_on_the_latest_story_with_its_members_on_one_axis_and_the_likeliest_origin_first()
    {
        await using var fleet = await StartAsync();
        fleet.Incidents(0, ("west|old", 200));
        fleet.Incidents(40, ("west|h7", 200));
        fleet.Incidents(48, Storm);

        await using var tab = await browser.OpenAsync(fleet.Address.AbsoluteUri);

        await tab["#sentence"].ToHaveTextAsync("ping_ms rose on 3 keys, all in east");
        await tab["#members .says"].ToContainTextAsync(["east|db", "east|h1", "east|h2"]);
        var alerts = await tab.Page.Locator("#members circle.event")
            .EvaluateAllAsync<double[]>("dots => dots.map(dot => dot.getBoundingClientRect().x)");
        Assert.True(alerts[1] < alerts[0]);
        Assert.Equal(alerts[0] - alerts[1], alerts[2] - alerts[0], tolerance: 0.1);
        await tab["#call-fine"].ToBeDisabledAsync();
        await tab[Rows].ToHaveCountAsync(2);
        await tab["#timeline .lane"].ToHaveCountAsync(1 + 4);

        await tab.Page.ClickAsync("#ranges [value='168']");
        await tab.Page.ClickAsync("#timeline .lane:has(text:has-text('west|old')) rect");

        await tab[Rows].ToHaveCountAsync(3);
        await tab["#sentence"].ToContainTextAsync("west|old");
        Assert.Equal(fleet.Sent[0].Url, tab.Page.Url);
        Assert.All(tab.Requests, url => Assert.StartsWith(fleet.Address.AbsoluteUri, url));
    }

    [SkippableFact]
    public async Task A_link_opens_its_story_after_the_token_is_given_and_moves_the_range_there()
    {
        await using var fleet = await StartAsync(Token);
        fleet.Incidents(0, Storm);
        fleet.Incidents(100, ("west|h7", 200));

        await using var tab = await browser.OpenAsync(fleet.Sent[0].Url!);
        await tab.Page.FillAsync("#token", Token);
        await tab.Page.PressAsync("#token", "Enter");

        await tab["#sentence"].ToContainTextAsync("all in east");
        await tab[$"{Rows}[aria-selected=true]"].ToContainTextAsync("3 incidents");
        await tab.Page.GotoAsync($"{fleet.Address}#story=nothing");
        await tab["#story-time"].ToHaveTextAsync("Triage remembers nothing of that id.");
    }

    [SkippableFact]
    public async Task A_verdict_is_given_lists_what_it_holds_back_and_is_withdrawn()
    {
        await using var fleet = await StartAsync(Token);
        fleet.Incidents(0, ("west|h7", 200));
        await using var tab = await browser.OpenAsync($"{fleet.Address}#token={Token}");

        await tab.Page.ClickAsync("#call-fine");
        await tab["#judge"].ToContainTextAsync("Recorded");
        fleet.Incidents(5, ("west|h7", 190));
        await tab.Page.ClickAsync("#held");

        await tab["#fate"].ToContainTextAsync("like one that was called fine");
        await tab["#verdict-list > li > .tags a"].ToHaveTextAsync("ping_ms rose on west|h7");
        await tab["#verdict-list li li a"].ToHaveTextAsync("ping_ms on west|h7 is 190");
        await tab.Page.ClickAsync("#verdict-list button");
        await tab["#verdicts"].ToBeHiddenAsync();
        Assert.Equal(
            [$"{fleet.Sent[0].Incident} Fine", $"{fleet.Sent[0].Incident} None"],
            fleet.Recorded.Select(verdict => $"{verdict.Id} {verdict.Kind}"));
    }

    [SkippableFact]
    public async Task On_a_phone_it_says_what_the_budget_held_back_and_a_long_key_of_markup_stays_text()
    {
        var key = "<img src=x onerror=alert(1)>" + new string('k', 300);
        await using var fleet = await StartAsync(pagesPerDay: 1);
        fleet.Incidents(0, Storm);
        fleet.Incidents(5, (key, 150));
        await using var tab = await browser.OpenAsync(
            fleet.Address.AbsoluteUri, new() { ViewportSize = new() { Width = 390, Height = 800 } });

        await tab["#stories-hint"].ToHaveTextAsync("Held back: 1 by the budget.");
        await tab.Page.ClickAsync("#held");

        await tab["#sentence"].ToContainTextAsync(key);
        await tab["#fate"].ToContainTextAsync("not among the 1 a day strongest");
        await tab["img"].ToHaveCountAsync(0);
        Assert.Equal(390, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [SkippableFact]
    public async Task It_says_when_triage_is_still_reading_and_when_there_is_no_story()
    {
        await using var fleet = await StartAsync();
        fleet.Status = fleet.Status with { Ready = false };
        await using var tab = await browser.OpenAsync(fleet.Address.AbsoluteUri);
        await tab["#notice"].ToHaveTextAsync("Triage is reading its topics.");

        fleet.Status = fleet.Status with { Ready = true };

        await tab["#stories-hint"].ToHaveTextAsync("None was sent in this time.");
        await tab["#sent"].ToBeVisibleAsync();
    }
}
