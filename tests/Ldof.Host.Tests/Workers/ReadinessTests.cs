using System.Text;
using Confluent.Kafka;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Proxy;

namespace Ldof.Host.Tests.Workers;

/// <summary>A worker that could never commit is not ready, even before it has anything to send.</summary>
public sealed class ReadinessTests() : WorkerTest(proxied: true)
{
    private KafkaProxy Proxy => Embedded.Proxy!;

    [SkippableTheory]
    [InlineData("state")]
    [InlineData("alerts")]
    [InlineData("dead")]
    public async Task With_no_right_to_a_topic(string suffix)
    {
        var topic = $"{Topics.Group}-{suffix}";
        Embedded.FailTopic(topic, ErrorCode.TopicAuthorizationFailed);

        await AssertUnreadyUntilAsync($"no right to {topic}", () => Embedded.FailTopic(topic, ErrorCode.NoError));
    }

    [SkippableFact]
    public async Task With_the_right_to_read_the_alert_topic_but_not_to_write()
    {
        // In version 8 a reply ends with the last topic's rights and the cluster's, as bits.
        const int Read = 1 << 3, Write = 1 << 4, Describe = 1 << 8;
        var rights = Read | Describe;
        Embedded.SetVersion(Api.Metadata, 8);
        Embedded.SetVersion(Api.Fetch, 4);
        Proxy.Rewrite = (request, body) => request is { Api: Api.Metadata, Body: [.., 1] }
            && Encoding.ASCII.GetString(request.Body).Contains(Topics.Alerts)
                ? [.. body[..^8], .. Frames.Number(rights, 4), .. body[^4..]]
                : body;

        await AssertUnreadyUntilAsync($"no right to {Topics.Alerts}. Grant it Write", () => rights |= Write);
    }

    [SkippableFact]
    public async Task With_no_right_to_write_idempotently()
    {
        Embedded.SetVersion(Api.InitProducerId, 1);
        Proxy.Answer = request => request.Api == Api.InitProducerId
            ? [.. new byte[4], .. Frames.Number((int)ErrorCode.ClusterAuthorizationFailed, 2), .. new byte[10]]
            : null;

        await AssertUnreadyUntilAsync("IDEMPOTENT_WRITE", () => Proxy.Answer = _ => null);
    }

    [SkippableFact]
    public async Task With_a_denial_that_shows_only_when_it_writes()
    {
        // In version 3 a reply of one partition ends with its error, two longs and an int.
        Embedded.SetVersion(Api.Produce, 3);
        Proxy.Rewrite = (request, body) =>
            request.Api == Api.Produce && Encoding.ASCII.GetString(body).Contains(Topics.DeadLetters)
                ? [.. body[..^22], .. Frames.Number((int)ErrorCode.TopicAuthorizationFailed, 2), .. body[^20..]]
                : body;
        await using var worker = StartWorker(Probes.Flags);
        await worker.BecomesReadyAsync();

        await Cluster.SendAsync(Topics.Input, 0, ["garbage"]);

        await worker.LoggedAsync("may not write");
        Assert.False(await worker.IsReadyAsync());
        Proxy.Rewrite = (_, body) => body;
        await worker.BecomesReadyAsync();
    }

    [SkippableFact]
    public async Task With_a_group_protocol_that_the_brokers_lack()
    {
        Embedded.GroupProtocol = "consumer";
        Proxy.Rewrite = (request, body) =>
            request is { Api: Api.ApiVersions, Version: 0 } ? Frames.Lacking(body, Api.ConsumerGroupHeartbeat) : body;
        await using var worker = StartWorker(Probes.Flags);

        await worker.LoggedAsync("needs Kafka 4");

        Assert.False(await worker.IsReadyAsync());
        Assert.DoesNotContain("Joined group", worker.Error);
    }

    private async Task AssertUnreadyUntilAsync(string said, Action mend)
    {
        await using var worker = StartWorker(Probes.Flags);
        await worker.LoggedAsync("Joined group");
        Assert.False(await worker.IsReadyAsync());
        await worker.LoggedAsync(said);
        Assert.False(await worker.IsReadyAsync());

        mend();

        await worker.BecomesReadyAsync();
    }
}
