using Confluent.Kafka;
using Ldof.Formats.Tests.Registry;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

public sealed class SchemaRegistryTests : WorkerTest
{
    private const string Schema = """
        syntax = "proto3";
        message Other {}
        message Event { string key = 1; int32 at = 2; int32 a = 3; int32 b = 4; int32 c = 5; }
        """;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Protobuf_that_a_slide_kept_is_shown_after_a_restart(bool isInHeader)
    {
        using var registry = new LocalRegistry();
        var id = registry.Add(Schema, "PROTOBUF", subject: $":.plant:{Topics.Input}-value");
        string[] flags = ["--schema-registry", registry.Url, "--slide", "50", "--rebuild-limit", "0"];
        var bad = Framed([0x0A, 9]);

        await Cluster.SendAsync(Topics.Input, 0, [.. Enumerable.Range(0, 20).Select(_ => Event(1)), Event(99), bad]);
        await CatchUpAsync(flags);
        Assert.Empty(Verdict.Sent(Cluster, Topics));
        await Cluster.SendAsync(Topics.Input, 0, Enumerable.Range(0, 79).Select(_ => Event(1)));
        await CatchUpAsync(flags);

        var alerts = Verdict.Sent(Cluster, Topics);
        Assert.NotEmpty(alerts);
        Assert.All(alerts, alert => Assert.Contains("""{"key":"p","at":1,"a":99,"b":0,"c":0}""", alert.Content));
        var letter = Assert.Single(Cluster.ReadAll(Topics.DeadLetters)).Message;
        Assert.Equal(bad.Value, letter.Value);
        Assert.Equal(
            bad.Headers?.GetLastBytes("__value_schema_id"),
            letter.Headers.SingleOrDefault(header => header.Key == "__value_schema_id")?.GetValueBytes());

        Message<byte[]?, byte[]?> Event(byte a) => Framed([0x0A, 1, (byte)'p', 0x10, 1, 0x18, a]);

        Message<byte[]?, byte[]?> Framed(byte[] payload) => isInHeader
            ? new() { Value = payload, Headers = new() { { "__value_schema_id", registry.Header(id, 2, 2) } } }
            : new() { Value = LocalRegistry.Frame(id, [2, 2, .. payload]) };
    }
}
