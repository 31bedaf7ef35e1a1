using Ldof.Core.Preparing.Novelty;

namespace Ldof.Core.Tests.Preparing;

public sealed class NoveltyTests
{
    private static readonly DetectorOptions Patterns = new() { New = "pattern(message)" };
    private static readonly DateTimeOffset Start = new(2026, 3, 9, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public void A_new_kind_of_message_alerts_once_for_each_key_and_opens_no_incident()
    {
        var detector = Settled(Patterns with { Incidents = true }, "a", "b");

        var alert = Assert.Single(Push(detector, "a", "checksum mismatch at 17", "checksum mismatch at 18"));

        Assert.Equal("pattern(message) on a has a new value: 'checksum mismatch at *'", alert.Summary);
        Assert.Equal((AlertReason.New, null, false), (alert.Reason, alert.Incident, alert.HasScore));
        Assert.Single(Push(detector, "b", "checksum mismatch at 19"));
        Assert.Empty(Push(detector, "newcomer", "served order 1", "checksum mismatch at 19"));
    }

    [Fact]
    public void A_value_from_before_the_quiet_time_is_only_learned()
    {
        var detector = Settled(Patterns with { QuietBefore = Start.AddHours(1) }, "a");

        Assert.Empty(Push(detector, "a", "disk is full"));
        Assert.Empty(detector.PushFields(Line("disk is full"), "a", Start.AddHours(2)));
        Assert.Single(detector.PushFields(Line("fan has stopped"), "a", Start.AddHours(2)));
    }

    [Theory]
    [InlineData(100, 0)]
    [InlineData(150, 1)]
    public void A_sparse_key_settles_by_time(int seconds, int alerts)
    {
        var detector = new Detector(Patterns);
        for (var i = 0; i < 100; i++)
        {
            detector.PushFields(Line("tick"), "a", Start.AddSeconds(i * seconds));
        }

        Assert.Equal(alerts, detector.PushFields(Line("tock"), "a", Start.AddSeconds(100 * seconds)).Count);
    }

    [Fact]
    public void A_field_that_is_always_new_stays_quiet()
    {
        var detector = new Detector(new() { New = "message" });

        Assert.Empty(Push(detector, "a", [.. Enumerable.Range(0, 2000).Select(i => $"id{i}")]));
    }

    [Fact]
    public void A_word_that_keeps_changing_is_a_variable_unless_it_tells_of_trouble()
    {
        var detector = Settled(Patterns, "a");

        Assert.Equal(2, Push(detector, "a", "job mail ended", "job backup ended", "job sweep ended").Count);
        Assert.Empty(Push(detector, "a", "served order special"));
        Assert.Single(Push(detector, "a", "served order failed"));
    }

    [Fact]
    public void Saved_values_come_back_unless_the_expression_has_changed()
    {
        var state = Settled(Patterns, "a").Save();

        Assert.Single(Push(new Detector(Patterns, state), "a", "served order 7", "disk is full"));
        Assert.Empty(Push(new Detector(new() { New = "message" }, state), "a", "served order 7", "disk is full"));
    }

    [Fact]
    public void The_set_is_bounded_and_keeps_what_recurs()
    {
        var set = new RecentSet();
        set.Meet(-1);
        for (var i = 0; i < 10 * RecentSet.Generation; i++)
        {
            Assert.False(set.Meet(i));
            Assert.True(i % 1000 != 0 || set.Meet(-1));
        }

        Assert.InRange(set.Size, RecentSet.Generation, 2 * RecentSet.Generation);
    }

    private static Detector Settled(DetectorOptions options, params string[] keys)
    {
        var detector = new Detector(options);
        string[] usual = [.. Enumerable.Range(0, KnownValues.EventsToSettle).Select(i => $"served order {i}")];
        Assert.All(keys, key => Assert.Empty(Push(detector, key, usual)));
        return detector;
    }

    private static List<Alert> Push(Detector detector, string key, params string[] messages) =>
        [.. messages.SelectMany(message => detector.PushFields(Line(message), key, Start))];

    private static Dictionary<string, object?> Line(string message) => new() { ["message"] = message };
}
