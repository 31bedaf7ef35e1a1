using System.Reflection;
using System.Text.Json;
using Ldof.Core.Options;
using Ldof.Testing;
using Ldof.Testing.Streams;

namespace Ldof.Core.Tests;

public sealed class LibraryTests
{
    private static readonly double[][] Points = [.. TestEvent.Noise(2, 200, features: 3).Select(each => each.Values)];

    public static TheoryData<DetectorOptions, string> WrongOptions => new()
    {
        { new() { K = 1 }, "K is '1', but must be a whole number from 2 to 2000" },
        { new() { MinScore = double.NaN }, "MinScore is 'NaN'" },
        { new() { Window = CountOrDuration.Events(-5) }, "Window is '-5'" },
        { new() { Window = CountOrDuration.Events(40) }, "cannot hold an event and its 50 neighbours" },
        { new() { Slide = CountOrDuration.Events(0) }, "Slide is '0'" },
        { new() { Cooldown = CountOrDuration.Time(TimeSpan.Zero) }, "Cooldown is '0d'" },
        { new() { Method = (ScoreMethod)77 }, "Method is '77'" },
        { new() { Method = ScoreMethod.Lof }, "--slide" },
        { new() { Name = "a/b" }, "cannot name a detector" },
        { new() { Features = null! }, "Features is null" },
        { new() { Direction = null! }, "Direction is null" },
    };

    public static TheoryData<object?, string> Fields => new()
    {
        { 500, "f >= 500" },
        { 0.1f, "f = 0.1" },
        { 1.50m, "f = 1.5" },
        { 9007199254740993L, "f like '%993'" },
        { "503", "f > 500" },
        { "München", "f = 'München'" },
        { DayOfWeek.Monday, "f = 'Monday'" },
        { new DateOnly(2026, 3, 9), "f like '2026-03-%'" },
        { true, "f" },
        { false, "not f" },
        { null, "f is null" },
        { double.NaN, "f is null" },
        { JsonElement.Parse("2.5"), "f = 2.5" },
        { JsonElement.Parse("\"a\""), "f = 'a'" },
        { JsonElement.Parse("true"), "f" },
        { JsonElement.Parse("null"), "f is null and absent is null" },
    };

    [Fact]
    public void A_set_has_the_naive_scores_and_its_highest_are_found()
    {
        var options = new DetectorOptions { K = 8, Top = 3, Features = ["a", "b", "c"] };
        var expected = NaiveScorer.ScoreAll(Points, new ScoringOptions { K = 8 }).Select(each => each.Score).ToList();

        var scores = Outliers.Score(Points, options);
        var found = Outliers.Find(Points, options);

        Assert.All(expected.Zip(scores), pair => Assert.Equal(1, pair.Second / pair.First, 1e-9));
        Assert.Equal(
            expected.Index().OrderByDescending(each => each.Item).Take(3).Select(each => (long)each.Index),
            found.Select(alert => alert.Position));
        Assert.Equal(Points[found[0].Position][1], found[0].Features.Single(feature => feature.Name == "b").Value);
    }

    [Fact]
    public void A_set_that_cannot_be_scored_says_why()
    {
        string Failure(double[][] points) =>
            Assert.ThrowsAny<LdofException>(() => Outliers.Score(points, new DetectorOptions())).Message;

        Assert.Contains("a K of 50 needs 51", Failure(Points[..50]));
        Assert.Contains("There are 0 points", Failure([]));
        Assert.Contains("Point 200: The event has 1 values. Give 3", Failure([.. Points, [1]]));
    }

    [Theory]
    [MemberData(nameof(WrongOptions), DisableDiscoveryEnumeration = true)]
    public void Options_set_in_code_are_held_to_the_rules_of_the_flags(DetectorOptions options, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<LdofException>(() => new Detector(options)).Message);

    [Fact]
    public void A_detector_goes_on_after_an_event_that_it_refuses()
    {
        var detector = new Detector(new DetectorOptions { K = 5, Features = ["load"] });
        for (var i = 0; i < 20; i++)
        {
            Assert.Empty(detector.Push([1]));
        }

        Assert.Contains("'load' is NaN", Assert.ThrowsAny<LdofException>(() => detector.Push([double.NaN])).Message);

        var alert = Assert.Single(detector.Push([2]));
        Assert.Equal((21, 21, 2.5), (alert.Position, alert.WindowSize, alert.Score));
    }

    [Fact]
    public void A_point_that_is_filtered_out_has_no_score_and_the_others_keep_their_places()
    {
        var options = new DetectorOptions { K = 8, Features = ["a", "b", "c"] };

        var scores = Outliers.Score(Points, options with { Where = "a > 0" });

        Assert.Equal(Points.Select(point => point[0] <= 0), scores.Select(double.IsNaN));
        Assert.Equal(Outliers.Score([.. Points.Where(point => point[0] > 0)], options), scores.Where(double.IsFinite));
    }

    [Theory]
    [MemberData(nameof(Fields), DisableDiscoveryEnumeration = true)]
    public void A_field_means_to_an_expression_what_its_json_would(object? field, string truth)
    {
        var detector = new Detector(new DetectorOptions { K = 5, Features = ["load"], Where = truth });

        var alerts = Enumerable.Range(0, 21).SelectMany(i =>
            detector.PushFields(new Dictionary<string, object?> { ["Load"] = i / 20, ["f"] = field }));

        Assert.Equal(20, Assert.Single(alerts).Position);
    }

    [Fact]
    public void An_event_that_lacks_what_the_options_need_is_refused_with_the_cure()
    {
        var load = new DetectorOptions { Features = ["load"] };
        static string Refusal(DetectorOptions options, string name, object? value, string? key = "a") =>
            Assert.Throws<LdofException>(() =>
                new Detector(options).PushFields(new Dictionary<string, object?> { [name] = value }, key)).Message;

        Assert.Contains("no 'load'. Did you mean 'laod'?", Refusal(load, "laod", 1));
        Assert.Contains("'load' is 'high'", Refusal(load, "load", "high"));
        Assert.Contains("'load' is 'Infinity'", Refusal(load, "load", double.PositiveInfinity));
        Assert.Contains("no 'site'", Refusal(load with { Peers = "site" }, "load", 1));
        Assert.Contains("Give the event a key", Refusal(load with { Peers = "all" }, "load", 1, key: null));
        Assert.Contains("divides by zero", Refusal(load with { Compute = ["x=1 / load"] }, "load", 0));
        Assert.Contains("No field is watched", Refusal(new(), "load", 1));
        Assert.Contains(
            "'laod', which is no feature. Did you mean 'load'?",
            Assert.Throws<LdofException>(() => new Detector(load with { Where = "laod > 0" }).Push([1])).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_alert_that_a_refused_events_time_brings_about_is_not_lost(bool pushesAgain)
    {
        var detector = new Detector(new() { Missing = MissingPolicy.Previous, Silence = TimeSpan.FromMinutes(5) });
        var time = new DateTimeOffset(TestEvent.Start);
        for (var second = 0; second < 10; second++)
        {
            detector.Push([1], "quiet", time.AddSeconds(second));
        }

        for (var minute = 1; minute < 20; minute++)
        {
            Assert.Throws<LdofException>(() => detector.Push([double.NaN], "broken", time.AddMinutes(minute)));
        }

        var alerts = pushesAgain ? detector.Push([1], "broken", time.AddMinutes(20)) : detector.TakeAlerts();

        Assert.Equal([("quiet", AlertReason.Silence)], alerts.Select(alert => (alert.Key, alert.Reason)));
        Assert.Empty(detector.TakeAlerts());
    }

    [Fact]
    public void Every_property_but_the_name_is_an_option_and_so_in_the_fingerprint_of_saved_state()
    {
        var settable = typeof(DetectorOptions).GetRuntimeProperties().Where(property => property.CanWrite);

        Assert.Equal(
            [nameof(DetectorOptions.Name)],
            settable.Select(property => property.Name)
                .Except(DetectorOption.All.Select(option => option.PropertyName)));
    }
}
