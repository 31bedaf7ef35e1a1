using System.Net;
using Ldof.Core;
using Ldof.Web.Tests.Support;
using static System.Net.HttpStatusCode;

namespace Ldof.Web.Tests.Http;

public class ServerTests
{
    private static readonly string[] PagePaths = ["/", "/page/view", "/page/incident?detector=0&number=1"];
    private static readonly string[] OpenPaths = ["/healthz", "/readyz", "/metrics"];

    [Fact]
    public async Task A_worker_with_no_partitions_that_waits_for_a_broker_is_healthy_and_ready()
    {
        await using var worker = await WatchedWorker.StartAsync("localhost:0");
        worker.WaitFor("Kafka", "No broker answers.");

        await AssertAll(OK, OpenPaths, worker);
    }

    [Fact]
    public async Task A_stuck_worker_is_unhealthy_and_says_why()
    {
        await using var worker = await WatchedWorker.StartAsync();
        worker.Status = worker.Status with { Stuck = "No batch has finished." };

        Assert.Equal((ServiceUnavailable, "No batch has finished.\n"), await worker.GetAsync("/healthz"));
    }

    [Fact]
    public async Task A_draining_worker_is_healthy_but_not_ready()
    {
        await using var worker = await WatchedWorker.StartAsync();
        worker.Status = worker.Status with { Ready = false };

        Assert.Equal(OK, (await worker.GetAsync("/healthz")).Code);
        Assert.Equal(ServiceUnavailable, (await worker.GetAsync("/readyz")).Code);
    }

    [Theory]
    [InlineData("localhost:9999", OK)]
    [InlineData("127.0.0.1", OK)]
    [InlineData("[::1]:8080", OK)]
    [InlineData("example.com", Forbidden)]
    [InlineData("localhost.example.com", Forbidden)]
    [InlineData("127.0.0.1.example.com", Forbidden)]
    public async Task On_loopback_the_page_answers_only_to_loopback_names(string host, HttpStatusCode expected)
    {
        await using var worker = await WatchedWorker.StartAsync();

        await AssertAll(expected, PagePaths, worker, host);
        await AssertAll(OK, OpenPaths, worker, host);
    }

    [Fact]
    public async Task Beyond_loopback_without_a_token_the_page_is_closed_and_names_the_cure()
    {
        await using var worker = await WatchedWorker.StartAsync("0.0.0.0:0");

        await AssertAll(Forbidden, PagePaths, worker, token: "guess");
        await AssertAll(OK, OpenPaths, worker);
        Assert.Contains("--http-token", (await worker.GetAsync("/")).Body);
    }

    [SkippableFact]
    public async Task Every_interface_includes_IPv6()
    {
        Skip.IfNot(
            System.Net.NetworkInformation.NetworkInterface.GetAllNetworkInterfaces()
                .SelectMany(each => each.GetIPProperties().UnicastAddresses)
                .Any(each => each.Address.Equals(System.Net.IPAddress.IPv6Loopback)),
            "This machine has no IPv6.");
        await using var worker = await WatchedWorker.StartAsync("0.0.0.0:0");
        using var http = new HttpClient();

        Assert.Equal(OK, (await http.GetAsync($"http://[::1]:{worker.Address.Port}/healthz")).StatusCode);
    }

    [Theory]
    [InlineData("0.0.0.0:0", "ldof.example.com")]
    [InlineData("127.0.0.1:0", "localhost")]
    public async Task A_token_guards_the_page_and_nothing_else(string http, string host)
    {
        await using var worker = await WatchedWorker.StartAsync(http, "secret");

        await AssertAll(OK, PagePaths, worker, host, "secret");
        await AssertAll(Unauthorized, PagePaths, worker, host, "secre");
        await AssertAll(Unauthorized, PagePaths, worker, host);
        await AssertAll(OK, OpenPaths, worker, host);
    }

    [Fact]
    public async Task A_keys_history_needs_the_token()
    {
        const string Path = "/page/key?detector=0&number=1";
        await using var worker = await WatchedWorker.StartAsync(token: "secret");
        new Feed(new(), worker.Watcher).Send("quiet-key", [1, 2]);

        Assert.Equal(Unauthorized, (await worker.GetAsync(Path)).Code);
        Assert.Contains("quiet-key", (await worker.GetAsync(Path, token: "secret")).Body);
    }

    [Fact]
    public async Task What_does_not_exist_is_not_found()
    {
        await using var worker = await WatchedWorker.StartAsync();

        string[] queries = ["", "?detector=0&number=x", "?detector=0&number=2", "?detector=-1&number=1"];
        await AssertAll(NotFound, ["/nothing", .. queries.Select(each => "/page/incident" + each)], worker);
    }

    [Fact]
    public async Task A_port_in_use_names_the_cure()
    {
        await using var first = await WatchedWorker.StartAsync();

        var error = await Assert.ThrowsAsync<LdofException>(() => WatchedWorker.StartAsync(first.Address.Authority));

        Assert.Contains($"{first.Address.Authority}: the port is in use", error.Message);
        Assert.Contains("--http off", error.Message);
    }

    private static async Task AssertAll(
        HttpStatusCode expected, string[] paths, WatchedWorker worker, string? host = null, string? token = null)
    {
        worker.Watcher.OnAlert(Scenes.Spike(1).At(1, 9, "private-key"));
        foreach (var path in paths)
        {
            var (code, body) = await worker.GetAsync(path, host, token);
            Assert.Equal((path, expected), (path, code));
            Assert.True((code == OK && PagePaths.Contains(path)) || !body.Contains("private-key"));
        }
    }
}
