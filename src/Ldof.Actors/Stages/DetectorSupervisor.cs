using Akka.Actor;
using Ldof.Core.Deciding;
using Ldof.Core.Engine;

namespace Ldof.Actors.Stages;

/// <summary>
/// The parent of one detector's actors, which passes each batch to the one that is to have it. A restart would go on
/// from half-updated windows, so when any of them fails or stops, all stop, and the stream is told why.
/// </summary>
internal sealed class DetectorSupervisor : ReceiveActor
{
    private readonly Action<Exception> _failStream;
    private Exception? _failure;
    private int _nextScorer;

    public DetectorSupervisor(StageSetup setup, Action<Exception> failStream)
    {
        _failStream = failStream;
        var numbers = Enumerable.Range(0, setup.Threads);
        IActorRef[] shards = [.. numbers.Select(n => Start<NeighbourIndexActor>($"index-{n}", setup, n))];
        IActorRef[] scorers = [.. numbers.Select(n => Start<ScorerActor>($"scorer-{n}", setup))];
        var decider = Start<DecidingActor>("decider", setup);

        Receive<IndexPoints>(request => shards[request.Shard].Forward(request));
        Receive<Neighbourhoods>(batch =>
        {
            _nextScorer = (_nextScorer + 1) % scorers.Length;
            scorers[_nextScorer].Forward(batch);
        });
        Receive<Survivors>(decider.Forward);
        Receive<Terminated>(_ => Context.Stop(Self));
    }

    // Not logged: whoever runs the stream reports its failure.
    protected override SupervisorStrategy SupervisorStrategy() => new AllForOneStrategy(
        maxNrOfRetries: 0,
        withinTimeMilliseconds: Timeout.Infinite,
        Decider.From(failure =>
        {
            _failure ??= failure;
            return Directive.Stop;
        }),
        loggingEnabled: false);

    protected override void PostStop() =>
        _failStream(_failure ?? new InvalidOperationException($"An actor of {Self.Path} was stopped."));

    private static IActorRef Start<TActor>(string name, params object[] arguments)
        where TActor : ActorBase => Context.Watch(Context.ActorOf(Props.Create<TActor>(arguments), name));
}
