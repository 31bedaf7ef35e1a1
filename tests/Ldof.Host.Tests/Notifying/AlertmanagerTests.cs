using System.Text;
using System.Text.Json.Nodes;
using Ldof.Formats.Alerts;
using Ldof.Host.Notifying;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;
using Serilog.Core;

namespace Ldof.Host.Tests.Notifying;

/// <summary>
/// Against a real Alertmanager, which these tests skip without unless LDOF_TEST_REQUIRE_ALERTMANAGER=1.
/// </summary>
public sealed class AlertmanagerTests : NotifyTest, IDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private readonly Scratch _scratch = new();
    private readonly int _port = Probes.FreePort();

    private string Url => $"http://127.0.0.1:{_port}";

    public void Dispose()
    {
        _client.Dispose();
        _scratch.Dispose();
    }

    [SkippableFact]
    public async Task A_messages_url_is_its_link_in_alertmanager()
    {
        const string Link = "https://ops.example/#story=events%2F0%2F1%23story-0a";
        var message = JsonNode.Parse(Firing(1, "shop"))!;
        message["url"] = Link;
        await PublishAsync(message.ToJsonString());
        using var alertmanager = StartAlertmanager();
        await using var notify = StartNotify("--alertmanager", Url);
        await ActiveAsync("web shop warning");

        var active = JsonNode.Parse(await _client.GetStringAsync($"{Url}/api/v2/alerts"))!;

        Assert.Equal(Link, (string?)active[0]!["generatorURL"]);
    }

    [SkippableFact]
    public async Task Two_new_values_of_one_key_are_two_alerts()
    {
        static string NewValue(int offset) => Firing(offset, "shop").Replace("silence", "new")
            .Replace($"\"incident\":\"web/events/0/{offset}\"", "\"incident\":null");
        await PublishAsync(NewValue(1), NewValue(2));
        using (StartAlertmanager())
        {
            await using var notify = StartNotify("--alertmanager", Url);
            await ActiveAsync("web shop warning", "web shop warning");
        }
    }

    [SkippableFact]
    public async Task An_incident_is_active_while_it_is_open_across_a_restart_of_either_side()
    {
        await PublishAsync(Firing(1, "shop"), Firing(2, "old"), Resolved(3, "old", incident: 2), Firing(4, "search"));
        using (StartAlertmanager())
        {
            await using var notify = StartNotify("--alertmanager", Url);
            await ActiveAsync("web search warning", "web shop warning");
            await PublishAsync(Firing(5, "shop", incident: 1, severity: "critical"));
            await ActiveAsync("web search warning", "web shop critical");
        }

        await using var restarted = StartNotify("--alertmanager", Url);
        await restarted.LoggedAsync("cannot be reached");
        using (StartAlertmanager())
        {
            await ActiveAsync("web search warning", "web shop critical");
            await PublishAsync(Resolved(6, "shop", incident: 1));
            await ActiveAsync("web search warning");
        }

        using (StartAlertmanager())
        {
            await ActiveAsync("web search warning");
        }
    }

    /// <summary>The rules of Alertmanager's example, of Debian's package and of kube-prometheus.</summary>
    [SkippableFact]
    public async Task A_critical_incident_mutes_no_other_keys_warning_under_stock_inhibit_rules()
    {
        string[] compared = ["dev, instance", "cluster, service", "namespace"];
        using var alertmanager = StartAlertmanager([
            "inhibit_rules:",
            .. compared.Select(labels => "- {source_match: {severity: critical}, target_match: {severity: warning}, "
                + $"equal: [alertname, {labels}]}}"),
        ]);
        await PublishAsync(Firing(1, "shop", severity: "critical"));
        await using var notify = StartNotify("--alertmanager", Url);
        await ActiveAsync("web shop critical");

        await PublishAsync(Firing(2, "search"));

        await ActiveAsync("web search warning", "web shop critical");
    }

    [SkippableFact]
    public async Task Groups_keep_their_incidents_apart_and_resolve_those_from_before_they_were_named()
    {
        using var alertmanager = StartAlertmanager();
        await PublishAsync(InGroup("x", Firing(1, "shop")), InGroup("y", Firing(1, "shop")), Firing(2, "old"));
        await using var notify = StartNotify("--alertmanager", Url);
        await ActiveAsync("web old warning", "web shop warning", "web shop warning");

        await PublishAsync(InGroup("x", Resolved(3, "shop", 1)), InGroup("x", Resolved(4, "old", 2)));

        await ActiveAsync("web shop warning");
    }

    [SkippableFact]
    public async Task Incidents_with_one_id_from_workers_that_name_no_group_are_active_and_end_apart()
    {
        using var alertmanager = StartAlertmanager();
        await PublishAsync(About("cpu", Firing(1, "h")), About("errors", Firing(1, "h", severity: "critical")));
        await using var notify = StartNotify("--alertmanager", Url);
        await ActiveAsync("web h critical", "web h warning");

        await PublishAsync(About("errors", Resolved(2, "h", 1)));

        await ActiveAsync("web h warning");
    }

    [Theory]
    [InlineData(-3)]
    [InlineData(3)]
    public async Task A_resolution_ends_by_the_receivers_clock_and_is_sent_again(int hoursApart)
    {
        DateTime Theirs() => DateTime.UtcNow.AddHours(hoursApart);
        await using var hook = new LocalWebhook { Answer = (_, response) => response.Headers.Date = $"{Theirs():R}" };
        using var target = new HttpTarget("--alertmanager", hook.Url);
        var receiver = new AlertmanagerReceiver(() => target.Now);
        var delivery = new Delivery(receiver, target, new(Logger.None), Logger.None, TimeProvider.System);
        foreach (var json in new[] { Firing(1, "a"), Resolved(2, "a", 1) }.Select(Encoding.UTF8.GetBytes))
        {
            delivery.Try([new(AlertJson.Parse(json)!, json, new("alerts", 0, 0))]).ForEach(receiver.Remember);
        }

        delivery.Remind();
        await hook.PostedAsync(3);

        Assert.All(hook.Posts.Skip(1), post =>
            Assert.InRange((DateTime)post.Body.AsArray().Single()!["endsAt"]!, Theirs().AddMinutes(-5), Theirs()));
    }

    private Child StartAlertmanager(params string[] more)
    {
        string[] names = ["prometheus-alertmanager", "alertmanager"];
        var program = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .SelectMany(folder => names.Select(name => Path.Join(folder, name)))
            .FirstOrDefault(File.Exists);
        Skip.If(
            program is null && Environment.GetEnvironmentVariable("LDOF_TEST_REQUIRE_ALERTMANAGER") != "1",
            "It needs Alertmanager on the PATH.");
        var config = _scratch.Write(
            "alertmanager.yml", ["route: {receiver: nobody}", "receivers: [{name: nobody}]", .. more]);
        return new Child(program!, [
            $"--config.file={config}", $"--storage.path={_scratch.PathOf("data")}",
            $"--web.listen-address=127.0.0.1:{_port}", "--cluster.listen-address=",
        ]);
    }

    private Task ActiveAsync(params string[] expected)
    {
        List<string> active = [];
        return Wait.UntilAsync(
            () =>
            {
                try
                {
                    var alerts = JsonNode.Parse(
                        _client.GetStringAsync($"{Url}/api/v2/alerts?inhibited=false").GetAwaiter().GetResult())!;
                    active = [.. alerts.AsArray().Select(alert => alert!["labels"]!)
                        .Select(labels => $"{labels["detector"]} {labels["key"]} {labels["severity"]}").Order()];
                    return active.SequenceEqual(expected);
                }
                catch (HttpRequestException)
                {
                    return false;
                }
            },
            () => $"{string.Join(", ", expected)} in place of {string.Join(", ", active)}");
    }
}
