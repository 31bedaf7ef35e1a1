using Ldof.Core.Tests.Support;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

public class LimitTests
{
    [Theory]
    [InlineData(5, "x0=100", 1)]
    [InlineData(1, "x0=0", -1)]
    [InlineData(15, "x0<=0", -1)]
    public void A_disk_that_is_no_longer_cleaned_is_told_early_and_is_critical_while_it_is_full(
        double step, string limit, int sign)
    {
        const double Broken = 12 * Day;
        var options = Presets.Monitor() with { Limit = [limit], Direction = [sign > 0 ? "up" : "down"] };
        var metric = new TestMetric(1, step, 17 * Day) { Options = options };
        var used = 70.0;
        var messages = metric.Messages(time =>
        {
            used = Math.Min(100, used + (2 * metric.Uniform() * step / Hour));
            used = used >= 85 && time < Broken ? metric.Normal(65, 2) : used;
            return sign > 0 ? used : 100 - used;
        }).FindAll(message => TimeOf(message) > 4 * Day);

        var told = messages.FindAll(message => message.Reason == AlertReason.Limit);
        Assert.All(messages, message => Assert.True(message.HasScore && TimeOf(message) > Broken));
        Assert.Matches(@"will reach (100|0) in about 1\d hours$", told[0].Summary);
        Assert.Equal(AlertSeverity.Critical, told[^1].Severity);
        Assert.Contains("has reached its limit", told[^1].Summary);
    }

    [Fact]
    public void A_feature_that_has_always_been_past_its_limit_is_told_once()
    {
        var metric = new TestMetric(1, 1, Day) { Options = Presets.Monitor() with { Limit = ["x0>90"] } };
        var alert = Assert.Single(metric.Messages(_ => metric.Normal(95, 0.1)));
        Assert.Equal((AlertReason.Limit, AlertSeverity.Critical), (alert.Reason, alert.Severity));
    }

    [Fact]
    public void A_feature_that_would_take_longer_than_the_horizon_raises_no_limit()
    {
        List<Alert> With(TimeSpan? horizon)
        {
            var options = Presets.Monitor() with { Limit = ["x0=100"], Horizon = horizon };
            var metric = new TestMetric(1, 10, 9 * Day) { Options = options };
            return metric.Messages(time => 50 + (4 * Math.Max(0, (time / Day) - 4)) + (metric.Uniform() / 100))
                .FindAll(message => message is { Reason: AlertReason.Limit, HasScore: true });
        }

        Assert.Empty(With(horizon: null));
        Assert.Matches(@"will reach 100 in about (9|10) days$", With(TimeSpan.FromDays(10))[0].Summary);
    }
}
