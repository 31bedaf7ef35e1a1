using Ldof.Core;
using Ldof.Web.Page;
using Ldof.Web.Recording;
using Ldof.Web.Tests.Support;
using Microsoft.Extensions.Time.Testing;

namespace Ldof.Web.Tests.Recording;

public class KeepingTests
{
    private static readonly AlertScene Scene = Scenes.Spike(8);
    private readonly FakeTimeProvider _time = new();

    [Fact]
    public void A_flood_keeps_the_latest_alerts_and_stops_drawing_until_it_has_passed()
    {
        var store = new LatestAlerts(_time);

        for (var place = 1; place <= 10_000; place++)
        {
            store.Add(Scene, place);
        }

        Assert.Equal(LatestAlerts.MostAlerts, store.Read().Count);
        Assert.Equal(10_000, store.Read()[0].Place);
        Assert.All(store.Read(), kept => Assert.Null(kept.Picture));

        _time.Advance(TimeSpan.FromSeconds(1));
        store.Add(Scene, 10_001);
        Assert.NotNull(store.Read()[0].Picture);
    }

    [Fact]
    public void In_a_flood_the_page_lists_alerts_that_have_a_picture()
    {
        var store = new LatestAlerts(_time);
        for (var place = 0; place < 10_000; place++)
        {
            _time.Advance(TimeSpan.FromMilliseconds(0.5));
            store.Add(Scene, place);
        }

        var list = new AlertLists(store).Choose("");

        Assert.Contains(store.Read().Take(list.Count), kept => kept.Picture is null);
        Assert.Equal(store.Read().Where(kept => kept.Picture is not null).Take(100), list);
    }

    [Fact]
    public void A_burst_of_hundreds_of_alerts_is_drawn_in_full()
    {
        var store = new LatestAlerts(_time);

        for (var place = 0; place < 500; place++)
        {
            store.Add(Scene, place);
        }

        Assert.Equal(500, store.Read().Count(kept => kept.Picture is not null));
    }

    [Fact]
    public void Large_alerts_are_bounded_by_their_size()
    {
        var store = new LatestAlerts(_time);
        var alert = Scene.Alert with { Event = new byte[200_000], Features = new AlertFeature[Limits.Features] };

        for (var place = 0; place < 200; place++)
        {
            store.Add(Scene with { Alert = alert }, place);
        }

        var held = store.Read().Sum(kept => kept.Alert.Event!.Length + (32 * kept.Alert.Features.Count));
        Assert.InRange(held, LatestAlerts.MostBytes / 2, LatestAlerts.MostBytes);
    }

    [Fact]
    public void A_report_keeps_the_strongest_alerts_with_pictures_and_ties_go_to_the_earlier_row()
    {
        var random = new Random(1);
        var alerts = Enumerable.Range(1, 1000).Select(row => (Row: (long)row, Score: random.Next(30))).ToArray();
        random.Shuffle(alerts);
        var store = new StrongestAlerts();

        foreach (var (row, score) in alerts)
        {
            store.Add(Scene.At(row, score), row);
        }

        Assert.Equal(
            alerts.OrderBy(alert => (-alert.Score, alert.Row)).Take(StrongestAlerts.MostAlerts).Select(x => x.Row),
            store.Read().Select(kept => kept.Place));
        Assert.All(store.Read(), kept => Assert.NotNull(kept.Picture));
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
