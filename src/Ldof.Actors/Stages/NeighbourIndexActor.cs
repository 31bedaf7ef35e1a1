using Akka.Actor;
using Ldof.Core.Batches;
using Ldof.Core.Engine;

namespace Ldof.Actors.Stages;

/// <summary>Asks an index shard to add its keys' points to their windows.</summary>
internal sealed record IndexPoints(int Shard, Points Points);

/// <summary>Owns the windows of one shard of the keys, and answers points with read-only views of them.</summary>
internal sealed class NeighbourIndexActor : ReceiveActor
{
    private readonly WindowIndex _windows;

    public NeighbourIndexActor(StageSetup setup, int shard)
    {
        _windows = new WindowIndex(setup.Detector, shard, setup.Threads);
        Receive<IndexPoints>(request => Sender.Tell(_windows.Index(request.Points)));
    }
}
