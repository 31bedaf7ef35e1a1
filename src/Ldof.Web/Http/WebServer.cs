using System.Net;
using System.Net.Sockets;
using Ldof.Core;
using Ldof.Pipeline.Watching;
using Ldof.Web.Page;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;
using Serilog;

namespace Ldof.Web.Http;

/// <summary>Starts a bare Kestrel: no settings files, no file watchers, no console output and no signals.</summary>
internal static class WebServer
{
    public static async Task<WebApplication> StartAsync(
        HttpOptions http, PageData? data, Func<WorkerStatus> status, MeterProvider metrics, ILogger log)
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
        app.Run(new Routes(new PageGuard(onLoopback, http.Token), data, status).AnswerAsync);
        try
        {
            await app.StartAsync();
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            await app.DisposeAsync();
            var cause = e.InnerException is AddressInUseException ? "the port is in use" : e.GetBaseException().Message;
            throw CannotListen(http, cause, e);
        }

        if (data is not null && !onLoopback && http.Token is null)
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
