using System.Text.Json.Nodes;
using Ldof.Core;
using Ldof.Web.Page;
using Ldof.Web.Recording;
using Ldof.Web.Tests.Support;

namespace Ldof.Web.Tests.Recording;

public class SeriesTests
{
    private const int Room = 256 * 1024;

    private static readonly DetectorOptions Plain = new() { Features = ["x"], K = 10, MinScore = 100 };

    [Fact]
    public void A_worker_keeps_a_keys_latest_points_with_their_event_times()
    {
        var history = RunHistory.Live(TimeProvider.System);

        new Feed(Plain, history).Send("a", Enumerable.Range(0, 2000).Select(i => (double)i));

        var kept = Enumerable.Range(2000 - KeySeries.MostPoints, KeySeries.MostPoints);
        Assert.Equal(
            kept.Select(i => ((double)Feed.Start.AddMinutes(i).ToUnixTimeMilliseconds(), (double)i)),
            Assert.Single(history.Series.All).History(column: 1).Select(point => (point.At, point.Low)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    [InlineData(65)]
    [InlineData(10_001)]
    public void A_curve_is_the_extremes_of_equal_stretches_even_if_it_is_cut_on_the_way(int count)
    {
        var random = new Random(count);
        var points = Enumerable.Range(0, count).Select(at => (At: (double)at, Value: random.NextDouble())).ToArray();
        var curve = new Curve(mostBuckets: 256);

        foreach (var (at, value) in points)
        {
            curve.Add(new Bucket(at, value, value, Usual: 0));
            if (at == count / 3)
            {
                curve.Limit(64);
            }
        }

        var width = Enumerable.Range(0, 20).Select(power => 1 << power).First(each => each * 64 >= count);
        Assert.Equal(
            points.Chunk(width).Select(run => new Bucket(run[0].At, run.Min(p => p.Value), run.Max(p => p.Value), 0)),
            curve.Buckets.ToArray());
    }

    [Theory]
    [InlineData(1, 30, false)]
    [InlineData(1, 3000, false)]
    [InlineData(200, 30, false)]
    [InlineData(1, 3000, true)]
    [InlineData(40, 30, true)]
    public void Any_number_of_keys_and_features_stays_within_the_room(int features, int keys, bool keepsWhole)
    {
        var history = HistoryIn(Room, keepsWhole);
        var feed = new Feed(new DetectorOptions { K = 100 }, history);

        feed.Send(60, [.. Enumerable.Range(0, keys).Select(key => ($"key-{key}", new double[features]))]);

        var all = history.Series.All;
        Assert.Equal(all.Sum(series => series.Bytes), history.Series.Bytes);
        Assert.InRange(history.Series.Bytes, 1, Room + all.Max(series => series.Bytes));
        Assert.All(all, series => Assert.InRange(series.Count, KeySeries.FewestPoints, 60));
        Assert.Equal(all.Count < keys, history.Series.HasLeftOut);
    }

    [Fact]
    public void New_keys_shorten_the_old_and_take_the_place_of_idle_ones()
    {
        var history = HistoryIn(Room, keepsWhole: false);
        var feed = new Feed(Plain, history);

        feed.Send(600, Keys("old", 10));
        Assert.All(history.Series.All, series => Assert.Equal(KeySeries.MostPoints, series.Count));

        feed.Send(20, Keys("more", 1000));
        Assert.Equal(KeySeries.FewestPoints, history.Series.All.Max(series => series.Count));

        for (var batch = 0; batch < 20; batch++)
        {
            feed.Send(200, Keys("new", 20));
        }

        Assert.Equal(20, history.Series.All.Count(series => series.Name.Key!.StartsWith('n')));
    }

    [Fact]
    public void A_key_that_was_turned_away_gets_in_with_an_alert()
    {
        var history = HistoryIn(Room, keepsWhole: false);
        var feed = new Feed(Plain, history);
        feed.Send(15, Keys("key", 1000));
        Assert.DoesNotContain(history.Series.All, series => series.Name.Key == "key-999");

        feed.Send("key-999", [1e6, 0.5]);

        var series = Assert.Single(history.Series.All, series => series.Name.Key == "key-999");
        Assert.Equal([1e6, 0.5], series.History(column: 1).Select(point => point.Low));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(2000)]
    public void An_incident_of_a_key_with_little_or_no_room_is_charted_from_its_alerts_history(int room)
    {
        var history = HistoryIn(room, keepsWhole: false);
        var feed = new Feed(Presets.Monitor("x"), history);
        feed.Send("first", [0]);
        double[] values = [.. feed.Noise(0, 500), 100];

        feed.Send("a", values);

        var page = new PageData([new(feed.Heading, feed.Counters, history)]);
        var chart = JsonNode.Parse(page.Incident(0, Assert.Single(history.Incidents.All).Number)!)!["charts"]!
            .AsArray().Single(each => (string?)each!["feature"] == "x")!;
        var charted = chart["lows"]!.AsArray().Select(low => (double)low!).ToArray();
        Assert.InRange(charted.Length, 2 * KeySeries.FewestPoints, values.Length);
        Assert.Equal(values[^5..], charted[^5..], (a, b) => Math.Abs(a - b) < 0.01);
    }

    private static (string?, double[])[] Keys(string name, int count) =>
        [.. Enumerable.Range(0, count).Select(key => ($"{name}-{key}", new double[1]))];

    private static RunHistory HistoryIn(long bytes, bool keepsWhole) =>
        new(new SeriesTable(bytes, keepsWhole), new IncidentStore(most: 10, budget: null));
}
