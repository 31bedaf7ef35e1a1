using System.Reflection;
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
    public void Every_property_but_the_name_is_an_option_and_so_in_the_fingerprint_of_saved_state()
    {
        var settable = typeof(DetectorOptions).GetRuntimeProperties().Where(property => property.CanWrite);

        Assert.Equal(
            [nameof(DetectorOptions.Name)],
            settable.Select(property => property.Name)
                .Except(DetectorOption.All.Select(option => option.PropertyName)));
    }
}
