using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Sockets;
using Ldof.Core;
using Ldof.Web.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;
using Serilog;

namespace Ldof.Web.Http;

/// <summary>
/// Serves a site and its metrics from a bare Kestrel: no settings files, file watchers, console output or signals.
/// </summary>
internal sealed class WebServer : IAsyncDisposable
{
    private const int LargestRequest = 16 * 1024;

    private static readonly TimeSpan TimeToFinishRequests = TimeSpan.FromSeconds(1);

    private MetricExport? _export;
    private WebApplication? _app;

    /// <summary>Where it listens, with the real port; null when it does not.</summary>
    public Uri? Address { get; private set; }

    /// <param name="http">Null to serve nothing, and only push metrics where the OTEL_ variables ask for that.</param>
    /// <param name="environment">Holds the OTEL_ variables; by default the process's own.</param>
    public static async Task<WebServer> StartAsync(
        HttpOptions? http, Site site, Meter meter, ILogger log, IConfiguration? environment = null)
    {
        environment ??= new ConfigurationBuilder().AddEnvironmentVariables().Build();
        var server = new WebServer();
        server._export = http is not null || MetricExport.AsksForOtlp(environment) ? new(meter, environment) : null;
        if (http is null)
        {
            return server;
        }

        try
        {
            server._app = await ListenAsync(http, site, server._export!.Provider, log);
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }

        var bound = new Uri(server._app.Urls.First());
        server.Address = http.Host == "0.0.0.0" ? new UriBuilder(bound) { Host = http.Host }.Uri : bound;
        log.Information("The page, probes and metrics are at {Address:l}", server.Address.ToString());
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        if (_app is not null)
        {
            using var patience = new CancellationTokenSource(TimeToFinishRequests);
            await _app.StopAsync(patience.Token);
            await _app.DisposeAsync();
        }

        _export?.Dispose();
    }

    private static async Task<WebApplication> ListenAsync(
        HttpOptions http, Site site, MeterProvider metrics, ILogger log)
    {
        var address = await ResolveAsync(http);
        var onLoopback = IPAddress.IsLoopback(address);
        var app = Build(new IPEndPoint(address, http.Port));
        app.Use(async (context, next) =>
        {
            try
            {
                await next(context);
            }
            catch (Exception e) when (!context.RequestAborted.IsCancellationRequested)
            {
                log.Error(e, "An HTTP request failed");
                throw;
            }
        });
        app.UseOpenTelemetryPrometheusScrapingEndpoint(metrics, null, "/metrics", null, null);
        app.Run(new Routes(new PageGuard(onLoopback, http.Token), site).AnswerAsync);
        try
        {
            await app.StartAsync();
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            await app.DisposeAsync();
            if (http.MayMove)
            {
                log.Warning(
                    "{Address:l} is taken, so this serves on another port. --http chooses it", http.ToString());
                return await ListenAsync(http with { Port = 0, MayMove = false }, site, metrics, log);
            }

            var cause = e.InnerException is AddressInUseException ? "the port is in use" : e.GetBaseException().Message;
            throw CannotListen(http, cause, e);
        }

        if (!onLoopback && http.Token is null)
        {
            log.Warning("The page is closed: beyond loopback it needs --http-token. Probes and metrics are open");
        }

        return app;
    }

    private static WebApplication Build(IPEndPoint endPoint)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = LargestRequest;
            if (endPoint.Address.Equals(IPAddress.Any))
            {
                // Every interface includes IPv6, by which alone some pods are probed.
                kestrel.ListenAnyIP(endPoint.Port);
            }
            else
            {
                kestrel.Listen(endPoint);
            }
        });
        return builder.Build();
    }

    private static async Task<IPAddress> ResolveAsync(HttpOptions http)
    {
        if (IPAddress.TryParse(http.Host, out var address))
        {
            return address;
        }

        try
        {
            var addresses = await Dns.GetHostAddressesAsync(http.Host);
            return addresses.MinBy(found => found.AddressFamily)
                ?? throw new SocketException((int)SocketError.HostNotFound);
        }
        catch (SocketException e)
        {
            throw CannotListen(http, "no address has that name", e);
        }
    }

    private static LdofException CannotListen(HttpOptions http, string cause, Exception inner) => new(
        $"Cannot serve HTTP on {http}: {cause}. Give --http another HOST:PORT (port 0 takes any free one), " +
        "or run without the page, probes and metrics with --http off.",
        inner);

    /// <summary>The default lifetime would stop the probes at SIGTERM, while the worker is still draining.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
