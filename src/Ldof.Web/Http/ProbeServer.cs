using System.Diagnostics.Metrics;
using Ldof.Core;
using Ldof.Pipeline.Watching;
using Ldof.Web.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Serilog;

namespace Ldof.Web.Http;

/// <summary>The probes and metrics of a process that is no worker.</summary>
internal sealed class ProbeServer(MetricExport export) : IAsyncDisposable
{
    private WebApplication? _server;

    /// <param name="http">Null to serve nothing, and only push metrics where the OTEL_ variables ask for that.</param>
    /// <param name="mayMove">Whether any free port will do if that one is taken, as by a worker.</param>
    public static async Task<ProbeServer> StartAsync(
        HttpOptions? http, bool mayMove, Meter meter, Func<WorkerStatus> status, ILogger log)
    {
        var export = new MetricExport(meter, new ConfigurationBuilder().AddEnvironmentVariables().Build());
        var probes = new ProbeServer(export);
        try
        {
            if (http is not null)
            {
                probes._server = await WebServer.StartAsync(http, data: null, status, export.Provider, log);
                log.Information("Probes and metrics are at {Address:l}/", probes._server.Urls.First());
            }

            return probes;
        }
        catch (LdofException)
        {
            await probes.DisposeAsync();
            if (!mayMove)
            {
                throw;
            }

            return await StartAsync(http! with { Port = 0 }, mayMove: false, meter, status, log);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (_server?.DisposeAsync() ?? ValueTask.CompletedTask);
        export.Dispose();
    }
}
