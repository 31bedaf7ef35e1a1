using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Ldof.Host.Tests.Support;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Notifying;

/// <summary>
/// Against a real Alertmanager, which these tests skip without unless LDOF_TEST_REQUIRE_ALERTMANAGER=1.
/// </summary>
public sealed class AlertmanagerTests : NotifyTest, IDisposable
{
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private readonly Scratch _scratch = new();
    private readonly int _port = FreePort();

    private string Url => $"http://127.0.0.1:{_port}";

    public void Dispose()
    {
        _client.Dispose();
        _scratch.Dispose();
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

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private Child StartAlertmanager()
    {
        string[] names = ["prometheus-alertmanager", "alertmanager"];
        var program = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .SelectMany(folder => names.Select(name => Path.Join(folder, name)))
            .FirstOrDefault(File.Exists);
        Skip.If(
            program is null && Environment.GetEnvironmentVariable("LDOF_TEST_REQUIRE_ALERTMANAGER") != "1",
            "It needs Alertmanager on the PATH.");
        var config = _scratch.Write("alertmanager.yml", "route: {receiver: nobody}", "receivers: [{name: nobody}]");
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
                    var alerts =
                        JsonNode.Parse(_client.GetStringAsync($"{Url}/api/v2/alerts").GetAwaiter().GetResult())!;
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
