using Ldof.Kafka.State;

namespace Ldof.Kafka.Tests.State;

public sealed class ResumePlanTests
{
    /// <summary>Windows that began at 100, saved at 600, with 500 the last commit known.</summary>
    private static readonly Manifest Saved = new()
    {
        Epoch = 1,
        Serial = 1,
        Origin = 100,
        Committed = 500,
        Offset = 600,
        TopicPartitions = 1,
        LogStart = 0,
        Settings = new Dictionary<string, string>(),
        Chunks = [],
    };

    [Theory]
    [InlineData(500L, 0, 900, true, 600, 600, null)]
    [InlineData(600L, 0, 900, true, 600, 600, null)]
    [InlineData(null, 0, 900, true, 600, 600, null)]
    [InlineData(0L, 0, 900, false, 0, 0, "reset to 0")]
    [InlineData(300L, 0, 900, false, 100, 300, "reset to 300")]
    [InlineData(900L, 0, 900, true, 600, 900, "reset to 900")]
    [InlineData(5000L, 0, 5000, true, 4000, 5000, "3400 earlier records")]
    [InlineData(600L, 700, 900, true, 700, 700, "100 records are lost")]
    [InlineData(600L, 0, 50, false, 0, 0, "recreated")]
    [InlineData(null, 0, 590, false, 0, 0, "recreated")]
    [InlineData(600L, 0, 590, false, 100, 590, "lost its last records")]
    [InlineData(500L, 0, 590, false, 100, 590, "lost its last records")]
    [InlineData(500L, 0, 490, false, 100, 490, "lost its last records")]
    [InlineData(300L, 0, 590, false, 100, 300, "reset to 300")]
    [InlineData(910L, 0, 900, true, 600, 900, "lost its last records")]
    public void Saved_state_is_kept_where_it_can_be(
        long? committed, long low, long high, bool keeps, long readFrom, long alertFrom, string? warning)
    {
        var plan =
            ResumePlan.Decide(Saved, usable: true, new(committed, low, high), fromLatest: true, rebuildLimit: 1000);

        Assert.Equal((keeps, readFrom, alertFrom), (plan.KeepsState, plan.ReadFrom, plan.AlertFrom));
        Assert.Equal(warning is null, plan.Warnings.Count == 0);
        Assert.Contains(warning ?? "", string.Concat(plan.Warnings));
    }

    [Theory]
    [InlineData(0, 1000, 100, false)]
    [InlineData(250, 1000, 250, true)]
    [InlineData(0, 0, 600, true)]
    public void Unusable_state_is_rebuilt_from_its_origin_as_far_as_allowed(
        long low, int limit, long readFrom, bool admitsLoss)
    {
        var plan = ResumePlan.Decide(Saved, usable: false, new(600, low, 900), fromLatest: false, limit);

        Assert.Equal((false, readFrom, 600, readFrom), (plan.KeepsState, plan.ReadFrom, plan.AlertFrom, plan.Origin));
        Assert.Equal(admitsLoss, Assert.Single(plan.Warnings).Contains("less history"));
    }

    [Theory]
    [InlineData(null, false, 20, 20, 0)]
    [InlineData(null, true, 900, 900, 0)]
    [InlineData(400L, true, 20, 400, 1)]
    [InlineData(910L, false, 20, 900, 2)]
    [InlineData(4000L, true, 20, 20, 1)]
    public void Without_state_the_group_or_the_flag_decides(
        long? committed, bool latest, long readFrom, long alertFrom, int warnings)
    {
        var plan = ResumePlan.Decide(null, usable: false, new(committed, 20, 900), latest, rebuildLimit: 1000);

        Assert.Equal((readFrom, alertFrom, warnings), (plan.ReadFrom, plan.AlertFrom, plan.Warnings.Count));
    }
}
