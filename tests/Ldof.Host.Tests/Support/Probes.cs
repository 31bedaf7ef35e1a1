using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Support;

/// <summary>What a worker that was started with <see cref="Flags"/> says over HTTP.</summary>
internal static class Probes
{
    private static readonly HttpClient Http = new();

    public static string[] Flags => ["--http", "127.0.0.1:0"];

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static async Task<HttpResponseMessage> GetAsync(this Command worker, string route)
    {
        await worker.LoggedAsync("metrics are at");
        return await Http.GetAsync(Regex.Match(worker.Error, @"http://127\.0\.0\.1:\d+/").Value + route);
    }

    /// <summary>Waits until the route's answer matches.</summary>
    public static Task ServesAsync(this Command worker, string route, string pattern) => Wait.UntilAsync(
        () => Regex.IsMatch(worker.GetAsync(route).Result.Content.ReadAsStringAsync().Result, pattern),
        () => $"{pattern} at /{route}:\n{worker.Error}");

    public static async Task<bool> IsReadyAsync(this Command worker) =>
        (await worker.GetAsync("readyz")).IsSuccessStatusCode;

    public static Task BecomesReadyAsync(this Command worker) =>
        Wait.UntilAsync(() => worker.IsReadyAsync().Result, () => $"readiness:\n{worker.Error}");
}
