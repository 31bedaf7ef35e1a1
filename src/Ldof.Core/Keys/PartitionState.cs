using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Keys;

/// <summary>A partition's keys and sections, empty or restored, before the stages take them over.</summary>
/// <param name="Restored">By tag.</param>
internal sealed record PartitionState(
    DetectorDefinition Detector, KeyTable Keys, IReadOnlyDictionary<int, SectionState> Restored)
{
    /// <summary>Null if it has open just what was announced.</summary>
    public Handover? Handover { get; init; }

    /// <summary>Keys whose windows there was no memory for. They are evicted as the stages begin.</summary>
    public IReadOnlyList<KeyState> LeftOut { get; init; } = [];

    /// <param name="owns">For an index shard, which slots are its own.</param>
    public OwnedState ForStage(Func<int, bool>? owns = null) => new(Detector, Restored, owns);
}
