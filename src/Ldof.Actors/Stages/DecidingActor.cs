using Akka.Actor;
using Ldof.Core.Deciding;
using Ldof.Core.Engine;

namespace Ldof.Actors.Stages;

/// <summary>Owns every key's ranks, cooldown and incident, and answers what survived pruning with alerts.</summary>
internal sealed class DecidingActor : ReceiveActor
{
    private readonly AlertDecider _decider;

    public DecidingActor(StageSetup setup)
    {
        _decider = new AlertDecider(setup.Detector);
        Receive<Survivors>(batch => Sender.Tell(_decider.Decide(batch)));
    }
}
