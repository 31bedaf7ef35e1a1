using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Configuration;
using Akka.Streams;
using Akka.Streams.Dsl;
using Ldof.Pipeline;

namespace Ldof.Triage.Running;

/// <param name="Inputs">What a source tells triage, in order.</param>
/// <param name="Context">Rides along to the sink, as offsets do.</param>
internal sealed record TriageBatch<TContext>(Action<Triager>[] Inputs, TContext Context)
{
    public TriageOutput GiveTo(Triager triager)
    {
        Array.ForEach(Inputs, input => input(triager));
        return triager.TakeOutput();
    }
}

/// <summary>One triager's life: an actor between a source and a sink, which can be read meanwhile.</summary>
internal sealed class TriageRun : IDisposable
{
    private const int BatchesAhead = 2;

    /// <summary>Every failure reaches the caller, and standard output belongs to the stories.</summary>
    private const string Settings = """
        akka {
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          log-dead-letters = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
        }
        """;

    private readonly ActorSystem _system = ActorSystem.Create("triage", ConfigurationFactory.ParseString(Settings));
    private readonly IActorRef _actor;

    public TriageRun(TriageOptions options, TriageCounters counters) =>
        _actor = _system.ActorOf(Props.Create(() => new TriageActor(options, counters)));

    /// <summary>Ends when the sink has had the source's last batch, or at the first failure.</summary>
    /// <param name="source">Is run on a thread of its own, so it may block until its token is cancelled.</param>
    public async Task RunAsync<TContext>(
        Func<CancellationToken, IEnumerable<TriageBatch<TContext>>> source,
        Func<TriageOutput, TContext, Task> sink,
        CancellationToken stop)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var token = ended.Token;
        var inbox = Channel.CreateBounded<TriageBatch<TContext>>(BatchesAhead);
        var reading = OwnThread.Run(() =>
        {
            try
            {
                foreach (var batch in source(token))
                {
                    inbox.Writer.WriteAsync(batch, token).AsTask().GetAwaiter().GetResult();
                }
            }
            finally
            {
                inbox.Writer.Complete();
            }
        });
        try
        {
            await ChannelSource.FromReader(inbox.Reader)
                .SelectAsync(1, async batch => (Output: await AskAsync(batch.GiveTo, token), batch.Context))
                .SelectAsync(1, async decided =>
                {
                    await sink(decided.Output, decided.Context);
                    return true;
                })
                .RunWith(Sink.Ignore<bool>(), _system.Materializer())
                .WaitAsync(token);
            await reading;
        }
        catch (AggregateException wrapped)
        {
            ExceptionDispatchInfo.Throw(wrapped.GetBaseException());
        }
        finally
        {
            await ended.CancelAsync();

            // A source that is waiting for standard input cannot be told to stop.
            await Task.WhenAny(reading, Task.Delay(TimeSpan.FromSeconds(1), CancellationToken.None));
        }
    }

    /// <summary>Reads between two batches. Throws a cancellation if the run has ended and the token fires.</summary>
    public Task<T> ReadAsync<T>(Func<FleetView, T> read, CancellationToken cancel) =>
        AskAsync(triager => read(triager.View), cancel);

    public void Dispose() => _ = _system.Terminate();

    /// <summary>In a tuple, as a message cannot be null.</summary>
    private async Task<T> AskAsync<T>(Func<Triager, T> work, CancellationToken cancel) =>
        (await _actor.Ask<Tuple<T>>(object (Triager triager) => Tuple.Create(work(triager)), cancel)).Item1;
}
