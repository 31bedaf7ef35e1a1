using Microsoft.Playwright;

namespace Ldof.Web.Tests.Support;

/// <summary>The machine's own Chromium, started on first use. Without one, tests skip unless one is required.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IPlaywright? _playwright;
    private IBrowser? _chromium;
    private IBrowserContext? _window;

    internal async Task<Tab> OpenAsync(string url, BrowserNewPageOptions? options = null)
    {
        var path = FindChromium();
        Skip.If(
            path is null && Environment.GetEnvironmentVariable("LDOF_TEST_REQUIRE_BROWSER") != "1",
            "Needs chromium on the PATH, or LDOF_TEST_BROWSER set to a Chromium or Chrome.");
        Assert.True(path is not null, "A browser is required and none was found. Run .ci/install-browser.");

        _playwright ??= await Playwright.CreateAsync();
        _chromium ??= await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = path });
        Assertions.SetDefaultExpectTimeout(30_000);
        var tab = new Tab(await (options is null ? NewTabAsync(_chromium) : _chromium.NewPageAsync(options)));
        await tab.Page.GotoAsync(url);
        return tab;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (_chromium?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }

    /// <summary>A new window costs more than most tests, so a blank tab keeps one open.</summary>
    private async Task<IPage> NewTabAsync(IBrowser chromium)
    {
        if (_window is null)
        {
            _window = await chromium.NewContextAsync();
            await _window.NewPageAsync();
        }

        return await _window.NewPageAsync();
    }

    private static string? FindChromium() =>
        Environment.GetEnvironmentVariable("LDOF_TEST_BROWSER") is { Length: > 0 } named
            ? named
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
                .Select(folder => Path.Join(folder, "chromium")).FirstOrDefault(File.Exists);
}

[CollectionDefinition(nameof(Browser))]
public sealed class SharedBrowser : ICollectionFixture<Browser>;
