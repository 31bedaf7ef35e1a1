using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Ldof.Core;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

/// <summary>
/// The alerts of every method and mode on long streams, as a count and a hash. Those of the exact methods are a promise
/// to users. The monitor's change only with a correction, which then pins them anew.
/// </summary>
public sealed class PinnedAlertTests : DetectorTestKit
{
    private static readonly Dictionary<string, string> Pins = File
        .ReadLines(Path.Combine(AppContext.BaseDirectory, "Data", "pinned-alerts.txt"))
        .Select(line => line.Split(": "))
        .ToDictionary(parts => parts[0], parts => parts[1]);

    public static TheoryData<string> Names => [.. Modes.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_mode_gives_the_alerts_that_it_always_has(string mode) =>
        await AssertPinnedAsync(mode, Modes.Named(mode), Modes.EventsFor(mode));

    [Theory]
    [InlineData("metrics", 1)]
    [InlineData("metrics", 3)]
    [InlineData("monitor", 1)]
    [InlineData("monitor", 3)]
    public async Task A_preset_gives_the_alerts_that_it_always_has_over_five_weeks(string preset, int features)
    {
        var names = TestEvent.Features(features);
        var options = preset == "monitor" ? Presets.Monitor(names) : Presets.Metrics(names);
        await AssertPinnedAsync($"preset {preset} of {features}", options, Weeks(features));
    }

    /// <summary>Working days with a nightly job, and now and then an outage, a surge or a frozen value.</summary>
    private static List<TestEvent> Weeks(int features) =>
    [
        .. TestEvent.Noise(22, 10_000, features).Select((each, i) => each with
        {
            Time = TestEvent.Start.AddMinutes(5 * i),
            Values = [.. each.Values.Select((noise, feature) => ValueAt(i, feature, noise))],
        }),
    ];

    private static double ValueAt(int step, int feature, double noise)
    {
        var isWorking = step / 288 % 7 < 5 && step % 288 is > 100 and < 220;
        var usual = (isWorking ? 90 : 40) + (step % 288 is 30 or 31 ? 200 : 0);
        return (((step / 40) + (7 * feature)) % 61) switch
        {
            20 => 0,
            35 => (2 * usual) + noise,
            50 => 41,
            _ => usual + noise,
        };
    }

    private async Task AssertPinnedAsync(string name, DetectorOptions options, List<TestEvent> events)
    {
        // Rounded, as processors may differ in the last bit of the logarithms that make the noise.
        events = events.ConvertAll(each => each with { Values = [.. each.Values.Select(x => Math.Round(x, 4))] });
        var alerts = (await DetectAsync(events, options)).Alerts;
        var hash = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(string.Join('\n', alerts.Select(Text))));
        var pin = $"{alerts.Count} {hash:x16}";
        Assert.True(Pins.GetValueOrDefault(name) == pin, $"Now pinned as {name}: {pin}");
    }

    /// <summary>A resolution's words may improve under any method, so they are left out.</summary>
    private static string Text(Alert a) => string.Create(
        CultureInfo.InvariantCulture,
        $"{a.Id} {a.Key} {a.Time:O} {a.Score:R} {a.Rank} {a.KnnDistance:R} {a.InnerDistance:R} {a.K} {a.WindowSize} "
        + $"{a.Suppressed} {a.Status} {a.Incident} {a.Reason} {a.Severity} {a.Outcome} "
        + $"{(a.Outcome is null ? a.Summary : "")} {string.Join(' ', a.Features.Select(Text))}");

    private static string Text(AlertFeature f) => string.Create(
        CultureInfo.InvariantCulture, $"{f.Name} {f.Value:R} {f.Smoothed:R} {f.Expected:R} {f.Share:R}");
}
