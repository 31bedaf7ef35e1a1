using Ldof.Core.Options;
using Ldof.Core.Streaming.Keys;

namespace Ldof.Core.Streaming.State;

/// <summary>A partition's keys and sections, empty or restored, before the stages take them over.</summary>
internal sealed record PartitionState(
    DetectorDefinition Detector, KeyTable Keys, IReadOnlyDictionary<Section, SectionState> Restored)
{
    /// <param name="isSaved">Whether checkpoints will be asked for.</param>
    public static PartitionState Empty(DetectorDefinition detector, bool isSaved = false) => new(
        detector,
        new KeyTable(detector, new SlotPool(), isSaved ? new CheckpointPlanner(detector, lastNumber: 0) : null),
        new Dictionary<Section, SectionState>());
}
