using Ldof.Core.Batches;
using Ldof.Core.Deciding;
using Ldof.Core.Engine;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.Preparing;

namespace Ldof.Core.Tests.Deciding;

public sealed class SieveTests
{
    private const int Events = 6000;
    private const int Spike = 4000;

    [Fact]
    public void Without_incidents_no_pruned_point_reaches_the_deciding_stage()
    {
        var (readings, counters, _) = Run(new DetectorOptions { MinScore = 0 }, lag: 0);

        Assert.InRange(counters[Counted.Pruned], 1000, Events);
        Assert.Equal(Events - counters[Counted.Unscored] - counters[Counted.Pruned], readings.Count);
        Assert.All(readings, reading => Assert.True(reading.Candidate!.Score >= 0.5));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(true, 5)]
    [InlineData(false, 0)]
    [InlineData(false, 5)]
    public void With_incidents_pruned_points_pass_only_around_one_and_it_still_resolves(bool isMonitor, int lag)
    {
        var options = isMonitor ? Presets.Monitor() : new DetectorOptions { MinScore = 1e6, Incidents = true };
        var (readings, _, alerts) = Run(options, lag);

        Assert.Equal([Spike, Spike + 30], alerts.Select(alert => alert.Position));
        Assert.InRange(readings.Count, 31, Events / 10);
    }

    /// <param name="lag">For how many batches the sieve does not hear what was decided.</param>
    private static (List<Reading> Readings, Counters Counters, List<Alert> Alerts) Run(DetectorOptions options, int lag)
    {
        var detector = DetectorDefinition.ForStream(options);
        var reader = new NumberReader(detector);
        var (preparer, index) = (new Preparer(detector), new WindowIndex(detector, shard: 0, shards: 1));
        var (scorer, decider) = (new Scorer(detector), new AlertDecider(detector));
        var sieve = AlertDecider.SievesFor(detector).For(reader.Context);
        List<Reading> readings = [];
        List<Rulings> rulings = [];
        var random = new Random(1);
        foreach (var numbers in Enumerable.Range(0, Events).Chunk(10))
        {
            var batch = new Observations(reader.Context, numbers.Length);
            foreach (var number in numbers)
            {
                reader.Read([number == Spike ? 5000 : random.NextDouble()], key: null, time: null, batch);
            }

            var points = preparer.Prepare(batch);
            var scores = scorer.Score(new Neighbourhoods(points.Context, points.All.Length, [index.Index(points)]));
            var survivors = sieve.Pass(points, scores);
            readings.AddRange(survivors.Readings);
            rulings.Add(decider.Decide(survivors));
            rulings.SkipLast(lag).TakeLast(1).ToList().ForEach(sieve.Hear);
        }

        return (readings, reader.Context.Counters, [.. rulings.SelectMany(each => each.Findings).Select(f => f.Alert)]);
    }
}
