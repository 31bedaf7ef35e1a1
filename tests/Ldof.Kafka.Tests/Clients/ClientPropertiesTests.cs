using Ldof.Core;
using Ldof.Kafka.Clients;
using Serilog.Core;

namespace Ldof.Kafka.Tests.Clients;

public sealed class ClientPropertiesTests
{
    [Theory]
    [InlineData("acks", "1")]
    [InlineData("session.timeout.ms", "1000")]
    [InlineData("max.poll.interval.ms", "4000")]
    [InlineData("group.protocol", "consumer")]
    [InlineData("group.protocol", "CONSUMER")]
    [InlineData("partition.assignment.strategy", "range")]
    public void Our_defaults_give_way_to_the_users_property(string name, string value)
    {
        var clients =
            new KafkaClients(new ClientProperties("", new Dictionary<string, string> { [name] = value }), Logger.None);

        using var consumer = clients.Consumer("group");
        using var producer = clients.Producer();

        Assert.Equal(value, clients.Properties.Consumer("group")[name]);
    }

    [Fact]
    public void Automatic_commits_stay_off()
    {
        var properties = new ClientProperties("", new Dictionary<string, string> { ["enable.auto.commit"] = "true" });

        Assert.Equal("false", properties.Consumer("group")["enable.auto.commit"]);
        Assert.Equal(["enable.auto.commit"], properties.Overruled);
    }

    [Theory]
    [InlineData("acks", "0")]
    [InlineData("transactional.id", "x")]
    public void A_property_that_breaks_delivery_is_refused(string name, string value) => Assert.Contains(
        name, Assert.Throws<UsageException>(
            () => new ClientProperties("", new Dictionary<string, string> { [name] = value })).Message);

    [Theory]
    [InlineData("sasl.mechanism", "OAUTHBEARER")]
    [InlineData("sasl.mechanisms", "oauthbearer")]
    public void OAuth_needs_a_source_of_tokens(string name, string value)
    {
        var user = new Dictionary<string, string> { [name] = value };
        Assert.Contains("method=oidc", Assert.Throws<UsageException>(() => new ClientProperties("", user)).Message);

        user["sasl.oauthbearer.method"] = "OIDC";
        Assert.Equal(value, new ClientProperties("", user).Producer()[name]);
    }

    [Theory]
    [InlineData("pass word \n")]
    [InlineData("pass word \r\n")]
    public void A_secret_loses_only_its_last_line_break(string password)
    {
        var properties = new ClientProperties("", new Dictionary<string, string> { ["sasl.password"] = password });

        Assert.Equal("pass word ", properties.Admin()["sasl.password"]);
    }

    [Fact]
    public void A_refused_property_does_not_show_a_secret()
    {
        var user = new Dictionary<string, string> { ["sasl.password"] = "hunter2", ["security.protocol"] = "hunter2" };

        var refusal = Assert.Throws<UsageException>(
            () => new KafkaClients(new ClientProperties("", user), Logger.None).Producer());

        Assert.Contains("security.protocol", refusal.Message);
        Assert.DoesNotContain("hunter2", refusal.Message);
    }
}
