using Akka.Actor;
using Ldof.Core.Engine;

namespace Ldof.Actors.Stages;

/// <summary>Answers neighbourhoods with their scores. It keeps nothing, so one hot key can use every scorer.</summary>
internal sealed class ScorerActor : ReceiveActor
{
    private readonly Scorer _scorer;

    public ScorerActor(StageSetup setup)
    {
        _scorer = new Scorer(setup.Detector, setup.Stalls.Beat);
        Receive<Neighbourhoods>(batch => Sender.Tell(_scorer.Score(batch)));
    }
}
