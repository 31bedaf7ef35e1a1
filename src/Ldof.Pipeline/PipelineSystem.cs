using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using Akka;
using Akka.Actor;
using Akka.Configuration;
using Akka.Event;
using Akka.Streams;
using Akka.Streams.Dsl;

namespace Ldof.Pipeline;

/// <summary>Runs the pipeline between a source and a sink, in an actor system of its own.</summary>
internal static class PipelineSystem
{
    private const string Settings = """
        akka {
          loggers = ["Akka.Logger.Serilog.SerilogLogger, Akka.Logger.Serilog"]
          loglevel = WARNING
          stdout-loglevel = OFF
          stdout-logger-class = "Ldof.Pipeline.PipelineSystem+SilentLogger, Ldof.Pipeline"
          log-dead-letters = off
          logger-startup-timeout = 60s
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
        }
        """;

    /// <summary>
    /// The queue between a thread that reads and the graph. It being full is how back-pressure reaches the reader.
    /// </summary>
    public static Channel<RecordBatch<TPartition>> NewInbox<TPartition>()
        where TPartition : InputPartition => Channel.CreateBounded<RecordBatch<TPartition>>(4);

    /// <summary>Ends when the source has ended and the sink has had every batch, or at the first failure.</summary>
    public static async Task RunAsync<TPartition>(
        PipelineSetup setup,
        Source<RecordBatch<TPartition>, NotUsed> source,
        Sink<DetectedBatch<TPartition>, Task<Done>> sink,
        CancellationToken abort)
        where TPartition : InputPartition
    {
        var system = ActorSystem.Create("ldof", ConfigurationFactory.ParseString(Settings));
        try
        {
            var flow = new PipelineGraph<TPartition>(setup, abort).Create();
            await source.Via(flow).RunWith(sink, system.Materializer()).WaitAsync(abort);
        }
        catch (AggregateException wrapped)
        {
            ExceptionDispatchInfo.Throw(wrapped.GetBaseException());
        }
        finally
        {
            // Stages that are still starting would each log their end as an error.
            system.EventStream.SetLogLevel(Logging.LogLevelFor("OFF"));

            // Not awaited: a scorer in the middle of a long slide must not hold up a failure or Ctrl+C.
            _ = system.Terminate();
        }
    }

    /// <summary>A system that is ending logs to standard output, which belongs to the alerts.</summary>
    internal sealed class SilentLogger : MinimalLogger
    {
        protected override void Log(object message)
        {
        }
    }
}
