using Ldof.Core;
using Ldof.Web.Recording;
using Ldof.Web.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace Ldof.Web.Tests.Recording;

public class KeepingTests
{
    private static readonly AlertScene Scene = Scenes.Spike(8);
    private readonly FakeTimeProvider _time = new();

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void An_alert_has_its_keys_values_before_and_after_however_long_the_batch(int shingle)
    {
        var history = RunHistory.Live(_time);
        var feed = new Feed(new() { Features = ["x"], MinScore = 1000, Shingle = shingle }, history);
        double[] values = [.. feed.Noise(0, 1000), 1e4, .. feed.Noise(0, 2000)];

        feed.Send("a", values);

        var excerpt = history.Incidents.All.MinBy(each => each.Number)!.Excerpts.Single(each => each.Feature == "x");
        Assert.Equal(
            values[(1001 - Excerpt.PointsBefore)..(1001 + Excerpt.PointsAfter)],
            excerpt.Read().Select(point => point.Low));
    }

    [Fact]
    public void A_long_incident_keeps_its_first_its_strongest_and_its_latest_messages()
    {
        var history = RunHistory.Live(_time);
        var firing = Scene with { Alert = Scene.Alert with { Status = AlertStatus.Firing, Incident = "events/0/0" } };

        for (var offset = 0; offset < 20; offset++)
        {
            history.OnAlert(firing.At(offset, offset == 1 ? 99 : 5));
        }

        var incident = Assert.Single(history.Incidents.All);
        Assert.Equal([0, 1, 14, 15, 16, 17, 18, 19], incident.Messages.Select(kept => kept.Alert.Position));
        Assert.Equal(99, incident.Lead.Alert.Score);
    }

    [Fact]
    public void An_open_incident_follows_its_key_in_bounded_room()
    {
        var history = RunHistory.Live(_time);
        var feed = new Feed(Presets.Monitor("x"), history);

        feed.Send("a", [.. feed.Noise(0, 500), .. feed.Noise(100, 599), 777]);

        var points = Assert.Single(history.Incidents.All).Excerpts.Single(each => each.Feature == "x").Read();
        Assert.InRange(points.Length, Excerpt.PointsBefore, Excerpt.MostBytes / Curve.BytesPerBucket);
        Assert.Equal(777, points[^1].High);
    }

    [Fact]
    public void A_flood_sweeps_away_neither_an_open_incident_nor_the_alerts_that_were_drawn()
    {
        var history = RunHistory.Live(_time);
        var opening = Scene.Alert with { Status = AlertStatus.Firing, Incident = "open" };
        history.OnAlert(Scene with { Alert = opening });

        for (var offset = 0; offset < 10_000; offset++)
        {
            history.OnAlert(Scene.At(offset, 5));
        }

        var kept = history.Incidents.All.OrderBy(each => each.Number).ToList();
        Assert.Equal(RunHistory.MostLive, kept.Count);
        Assert.Equal(["open", "events/0/0"], kept.Take(2).Select(each => each.Id));
        Assert.InRange(kept.Count(each => each.Lead.Picture is not null), 200, 600);
        Assert.Equal("events/0/9999", kept[^1].Id);
        Assert.Null(kept[^1].Lead.Picture);

        _time.Advance(TimeSpan.FromSeconds(1));
        history.OnAlert(Scene.At(10_000, 5));
        Assert.NotNull(history.Incidents.All.MaxBy(each => each.Number)!.Lead.Picture);
    }

    [Fact]
    public void Large_incidents_are_bounded_by_their_size()
    {
        var history = RunHistory.Live(_time);
        var large = Scene.Alert with { Event = new byte[200_000], Features = new AlertFeature[Limits.Features] };

        for (var offset = 0; offset < 4000; offset++)
        {
            history.OnAlert((Scene with { Alert = large with { Incident = $"{offset / 4}" } }).At(offset, 5));
        }

        var held = history.Incidents.All.SelectMany(each => each.Messages)
            .Sum(kept => kept.Alert.Event!.Length + (48 * kept.Alert.Features.Count));
        Assert.InRange(held, IncidentStore.MostBytes / 2, IncidentStore.MostBytes);
    }

    [Fact]
    public void A_message_that_comes_twice_is_kept_once()
    {
        var history = RunHistory.Live(_time);

        history.OnAlert(Scene);
        history.OnAlert(Scene);

        Assert.Single(Assert.Single(history.Incidents.All).Messages);
    }

    [Fact]
    public void A_report_keeps_the_strongest_alerts_with_pictures_and_ties_go_to_the_earlier_row()
    {
        var random = new Random(1);
        var alerts = Enumerable.Range(1, 1000).Select(row => (Row: (long)row, Score: random.Next(30))).ToArray();
        var history = RunHistory.ForReport();

        foreach (var (row, score) in alerts)
        {
            history.OnAlert(Scene.At(row, score));
        }

        Assert.Equal(
            alerts.OrderBy(alert => (-alert.Score, alert.Row)).Take(RunHistory.MostReported).Select(x => x.Row).Order(),
            history.Incidents.All.Select(kept => kept.Lead.Alert.Position).Order());
        Assert.All(history.Incidents.All, kept => Assert.NotNull(kept.Lead.Picture));
    }

    [Fact]
    public void A_flood_of_one_rejection_does_not_hide_another()
    {
        var rejections = new RecentRejections();

        for (var row = 1; row <= 1000; row++)
        {
            var reason = row == 1 ? RejectReason.BadTime : RejectReason.Malformed;
            rejections.Add(new RecordSource("x.csv", null, row), new Rejection(reason, "detail"));
        }

        Assert.Equal(
            [1000, 999, 998, 997, 996, 995, 994, 993, 992, 991, 1],
            rejections.Read().Select(kept => kept.Source.Position));
    }
}
