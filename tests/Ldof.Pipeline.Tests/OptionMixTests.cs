using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

/// <summary>Random mixes of options, on streams with bad records, wrong clocks and keys that come and go.</summary>
public sealed class OptionMixTests : DetectorTestKit
{
    /// <summary>LDOF_FUZZ_CASES makes the run longer.</summary>
    private static readonly int Mixes =
        int.TryParse(Environment.GetEnvironmentVariable("LDOF_FUZZ_CASES"), out var cases) ? cases / 5 : 30;

    private static readonly Func<DetectorOptions, DetectorOptions>[] Changes =
    [
        options => options with { Method = ScoreMethod.Monitor, MinScore = 0.6 },
        options => options with { Features = ["v[*]"] },
        options => options with { Unnest = ["parts"], KeyFields = ["key", "parts"] },
        options => options with { Where = "v[1] < 1" },
        options => options with { Compute = [.. options.Compute, "r=rate(v[0])", "new=rarity(site)"] },
        options => options with { Compute = [.. options.Compute, "n=count()", "p=p90(v[1])"], Every = Seconds(7) },
        options => options with { Peers = "site" },
        options => options with { Missing = MissingPolicy.Previous },
        options => options with { Window = CountOrDuration.Time(Seconds(100)), MaxWindow = 30 },
        options => options with { Slide = CountOrDuration.Time(Seconds(40)) },
        options => options with { Smooth = 2 },
        options => options with { Shingle = 2 },
        options => options with { Cooldown = CountOrDuration.Time(Seconds(30)) },
        options => options with { Direction = ["up"], WarmUp = 20 },
        options => options with { Incidents = true, MinScore = 2 * options.MinScore },
        options => options with { Silence = Seconds(25) },
        options => options with { MaxKeys = 5 },
    ];

    [Fact]
    public async Task Batches_and_restores_change_no_message_and_each_point_has_one_outcome()
    {
        var withAlerts = 0;
        for (var seed = 0; seed < Mixes; seed++)
        {
            var random = new Random(seed);
            var options = DrawOptions(random);
            var records = DrawRecords(random);
            var setup = Setup([options]);
            var whole = await DetectAsync(setup, new Run(records) { LargestBatch = 1000 });

            var pieced = await RestoringOftenAsync(options, records, random);

            Assert.Equal(whole.Json, pieced);
            Assert.Distinct(whole.Alerts.Select(alert => alert.Id));
            var counters = setup.Detectors[0].Counters;
            var outcomes = Enum.GetValues<Counted>().Where(what => what is >= Counted.Unscored and <= Counted.Alerts);
            Assert.True(options.Slide is not null || counters.Points == outcomes.Sum(what => counters[what]));
            var resolved = whole.Alerts.Where(alert => alert.Outcome is not null).Select(alert => alert.Incident);
            Assert.Distinct(resolved);
            Assert.Empty(resolved.Except(whole.Alerts.Select(alert => alert.Id)));
            withAlerts += Math.Sign(pieced.Count);
        }

        Assert.InRange(withAlerts, Mixes * 3 / 4, Mixes);
    }

    private static TimeSpan Seconds(int count) => TimeSpan.FromSeconds(count);

    private static DetectorOptions DrawOptions(Random random)
    {
        var plain = Modes.All["plain"] with { Features = ["v[0]", "v[1]"], KeyFields = ["key"], TimeField = "at" };
        while (true)
        {
            var options = Changes.Where(_ => random.Next(3) == 0).Aggregate(plain, (mix, change) => change(mix));
            if (Record.Exception(() => DetectorDefinition.ForStream(options)) is not UsageException)
            {
                return options;
            }
        }
    }

    private static List<string> DrawRecords(Random random)
    {
        var now = TestEvent.Start;
        return [.. Enumerable.Range(0, 1200).Select(i => random.Next(100) == 0 ? "not JSON" : Next(i))];

        string Next(int i)
        {
            now += Seconds(random.Next(300) == 0 ? random.Next(-4000, 8000) : random.Next(3));
            var key = random.Next(20) == 0 ? 100 + i : (i / 300) + random.Next(4);
            var length = random.Next(60) == 0 || (key == 3 && i > 600) ? 3 : 2;
            return JsonSerializer.Serialize(new
            {
                key,
                site = key % 2,
                at = now + Seconds(random.Next(30) == 0 ? random.Next(-60, 60) * random.Next(100) : 0),
                parts = random.GetItems([1, 2], random.Next(4)),
                v = Enumerable.Range(0, length).Select(_ => random.Next(40) switch
                {
                    0 => (double?)null,
                    1 => 30 * TestEvent.Gaussian(random),
                    _ => TestEvent.Gaussian(random),
                }),
            });
        }
    }
}
