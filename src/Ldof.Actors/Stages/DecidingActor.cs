using Akka.Actor;
using Ldof.Core.Streaming.Deciding;
using Ldof.Core.Streaming.Scoring;

namespace Ldof.Actors.Stages;

/// <summary>Owns every key's ranks and cooldown, and answers scores with the alerts that they make.</summary>
internal sealed class DecidingActor : ReceiveActor
{
    private readonly AlertDecider _decider;

    public DecidingActor(StageSetup setup)
    {
        _decider = new AlertDecider(setup.Detector);
        Receive<Scores>(batch => Sender.Tell(_decider.Decide(batch)));
    }
}
