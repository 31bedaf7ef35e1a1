using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using Ldof.Core.Tests.Support;
using Ldof.Testing.Streams;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

public class MonitorWindowsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void No_value_inside_its_band_alerts_and_one_just_outside_does(int seed)
    {
        var events = TestEvent.Noise(seed, 4000, features: 1);
        var judged = Judge(events);
        var alerts = judged.FindAll(each => each.Alert is { Reason: not (AlertReason.Spread or AlertReason.Stuck) });
        Assert.InRange(alerts.Count, 10, 400);
        Assert.All(alerts, each => Assert.False(each.Value > each.Band.Low && each.Value < each.Band.High));

        var calm = judged.FindLastIndex(each => each.Band.Standing == Standing.Usual && each.IsCalm);
        var high = judged[calm].Band.High;
        Assert.NotNull(Judge([.. events[..calm], events[calm] with { Values = [high + 0.01] }])[^1].Alert);
        Assert.Null(Judge([.. events[..calm], events[calm] with { Values = [high - 0.01] }])[^1].Alert);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void The_way_back_from_an_incident_is_inside_the_band(int length)
    {
        var metric = new TestMetric(1, 1, 0);
        var judged = Judge([.. TestEvent.Noise(1, 400, features: 1).Select((each, i) =>
            each with { Values = [metric.Normal(i >= 300 && i < 300 + length ? 150 : 50, 1)] })]);

        Assert.All(judged[300..(300 + length)], each => Assert.InRange(50, each.Band.Low, each.Band.High));
        Assert.All(judged[(300 + length)..], each => Assert.InRange(each.Value, each.Band.Low, each.Band.High));
    }

    [Theory]
    [InlineData(1e300, 0)]
    [InlineData(1e-300, 0)]
    [InlineData(0.125, 1e6)]
    public void The_unit_changes_no_alert(double unit, double offset)
    {
        List<long> AlertsIn(double unit, double offset)
        {
            var detector = new Detector(Presets.Monitor());
            return [.. TestEvent.Noise(4, 2000).SelectMany(each =>
                detector.Push([offset + (unit * each.Values[0])], time: each.Time)).Select(alert => alert.Position)];
        }

        Assert.NotEmpty(AlertsIn(1, 0));
        Assert.Equal(AlertsIn(1, 0), AlertsIn(unit, offset));
    }

    [Fact]
    public void Any_values_at_any_times_give_finite_messages()
    {
        double[] extremes = [double.MaxValue, double.MinValue, double.Epsilon, -0.0, 1e-300, 1e300];
        DateTimeOffset?[] times = [DateTimeOffset.MinValue, DateTimeOffset.MaxValue, null];
        var random = new Random(5);
        var detector = new Detector(Presets.Monitor() with { TimeZone = "Asia/Tokyo" });
        double Value(int i) => random.Next(i / 1000 % 3 == 1 ? 2 : 200) == 0 ? extremes[random.Next(6)] : i / 3000;
        DateTimeOffset? Time(int i) => random.Next(100) == 0 ? times[random.Next(3)] : Start.AddMinutes(10 * i);

        var numbers = Enumerable.Range(0, 12_000)
            .SelectMany(i => detector.Push([Value(i), Value(i)], time: Time(i)))
            .SelectMany(alert => alert.Features.SelectMany(feature => new[] { feature.Expected, feature.Share })
                .Concat([alert.Score, alert.KnnDistance, alert.InnerDistance]))
            .ToList();

        Assert.NotEmpty(numbers);
        Assert.All(numbers, number => Assert.True(double.IsFinite(number)));
    }

    private static List<(double Value, Band Band, Alert? Alert, bool IsCalm)> Judge(List<TestEvent> events)
    {
        var detector = DetectorDefinition.ForStream(Presets.Monitor() with { Incidents = false });
        var (reader, stages) = (new NumberReader(detector), new InlineStages(detector));
        var sinceAlert = 0;
        return events.ConvertAll(each =>
        {
            var batch = new Observations(reader.Context with { WantsBands = true }, capacity: 1);
            reader.Read(each.Values, each.Key, each.Time, batch);
            using var decisions = stages.Run(batch);
            var band = decisions.Scores.Bands[0] is { IsEmpty: false } bands ? bands.Span[0] : default;
            var alert = decisions.Findings.SingleOrDefault()?.Alert;
            sinceAlert = alert is null ? sinceAlert + 1 : 0;
            return (each.Values[0], band, alert, sinceAlert > 50);
        });
    }
}
