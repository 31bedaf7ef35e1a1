using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Triaging;

public sealed class TriageCrashTests : TriageTest
{
    [Fact]
    public async Task A_freeze_a_second_instance_and_a_kill_lose_no_story_open_none_twice_and_leave_none_open()
    {
        var arguments = await TriageArgumentsAsync("--http", "off");
        var hosts = Enumerable.Range(0, 60).ToList();
        await PublishAsync([.. hosts[..40].Select(host => AtHour(1, Firing(host, $"east|h{host}")))]);
        using var first = Child.Ldof(arguments);
        await SentAsync("east", "firing", () => first.Log);

        // It wakes to alerts that its successor has dealt with.
        first.Freeze();
        using var second = Child.Ldof(arguments);
        await PublishAsync([
            .. hosts[40..].Select(host => AtHour(1, Firing(host, $"east|h{host}"))), AtHour(2, Firing(70, "a")),
        ]);
        await SentAsync("a", "firing", () => second.Log);
        await PublishAsync(AtHour(3, Resolved(71, "a", 70)));
        await SentAsync("a", "resolved", () => second.Log);
        first.Thaw();
        await PublishAsync(AtHour(4, Firing(72, "b")));
        await SentAsync("b", "firing", () => first.Log + second.Log);
        await Wait.UntilAsync(() => IsDeciding(first) != IsDeciding(second), () => first.Log + second.Log);

        (IsDeciding(first) ? first : second).Dispose();
        await PublishAsync([
            .. hosts.Select(host => AtHour(5, Resolved(100 + host, $"east|h{host}", host))),
            AtHour(6, Resolved(73, "b", 72)),
        ]);
        await SentAsync("b", "resolved", () => first.Log + second.Log);
        await SentAsync("east", "resolved", () => first.Log + second.Log);

        Assert.Equal(
            ["a firing 1", "a resolved 1", "b firing 1", "b resolved 1", "east firing 40", "east resolved 60"],
            Messages.Select(message => $"{message["key"]} {message["status"]} {message["count"]}").Order());
        Assert.Equal(3, Messages.DistinctBy(message => (string?)message["incident"]).Count());
    }

    private static bool IsDeciding(Child triage) =>
        triage.Log.LastIndexOf("Deciding in", StringComparison.Ordinal)
        > triage.Log.LastIndexOf("Standing by in", StringComparison.Ordinal);
}
