using Akka.Hosting;
using Akka.Streams.Dsl;
using Ldof.Core;
using Ldof.Testing.Streams;
using Microsoft.Extensions.Hosting;

namespace Ldof.Actors.Tests;

/// <summary>An application with a hosted detector, which stops at its first alert or fails there.</summary>
internal static class HostedProgram
{
    public static async Task<int> Main(string[] args)
    {
        using var host = new HostBuilder()
            .ConfigureServices(services => services.AddAkka("application", akka => akka
                .AddHocon("akka.logger-startup-timeout = 2m", HoconAddMode.Prepend)
                .WithDetector(
                    Modes.All["plain"],
                    new EventSelector<TestEvent> { Values = each => each.Values },
                    _ => Source.From(TestEvent.Noise(3, 200)).Concat(Source.Never<TestEvent>()),
                    app => Sink.ForEach<Alert>(_ => Page(args[0], app.GetService<IHostApplicationLifetime>())))))
            .Build();
        await host.RunAsync();
        return 0;
    }

    private static void Page(string outcome, IHostApplicationLifetime application)
    {
        if (outcome == "fail")
        {
            throw new IOException("The pager is away.");
        }

        _ = Task.Run(application.StopApplication);
    }
}
