using Ldof.Kafka.State;

namespace Ldof.Kafka.Tests.State;

public sealed class InputIdentityTests
{
    private static readonly InputSample Sample = new(Partition: 0, Offset: 5, Hash: 1);

    [Theory]
    [InlineData("the group's offsets expired", "a", "a", false, 1, false)]
    [InlineData("the same, with no ids and after retention", null, null, false, null, false)]
    [InlineData("an unclean election", "a", "a", true, 2, false)]
    [InlineData("the brokers were upgraded", null, "a", true, 1, false)]
    [InlineData("the id was not told this time", "a", null, true, 1, false)]
    [InlineData("a mirror", "a", "b", true, 1, false)]
    [InlineData("recreated with the same records", "a", "b", false, 1, true)]
    [InlineData("recreated, and a worker committed again", "a", "b", true, 2, true)]
    [InlineData("recreated, with no record in that place", "a", "b", true, null, true)]
    [InlineData("recreated, with no ids", null, null, false, 2, true)]
    public void A_topic_is_gone_only_if_its_id_or_its_record_says_so(
        string what, string? savedId, string? id, bool hasOffset, int? hash, bool isGone)
    {
        var found = hash is { } value ? Sample with { Hash = (ulong)value } : null;

        Assert.True(new InputIdentity(savedId, Sample).IsGone(id, hasOffset, _ => found) == isGone, what);
    }
}
