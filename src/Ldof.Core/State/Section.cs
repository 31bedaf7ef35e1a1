using Ldof.Core.Options;

namespace Ldof.Core.State;

/// <summary>
/// A kind of saved state, which is one tagged and versioned part of a checkpoint. The class that holds the state
/// declares it. A tag is never reused, and a change to what a section holds takes a higher version.
/// </summary>
internal abstract class Section(int tag, int version)
{
    public int Tag => tag;

    public int Version => version;

    public abstract SectionState NewState(DetectorDefinition detector);
}

/// <summary>State that each key has, from the first time that it is asked for.</summary>
/// <param name="create">Given the detector and how many features the key has.</param>
internal sealed class KeySection<T>(int tag, int version, Func<DetectorDefinition, int, T> create)
    : Section(tag, version)
    where T : class, ISavedState
{
    public override PerKey<T> NewState(DetectorDefinition detector) =>
        new(key => create(detector, key.Layout.Count));
}

/// <summary>Small state that a partition has once, and that every checkpoint holds whole.</summary>
internal sealed class PartitionSection<T>(int tag, int version, Func<DetectorDefinition, T> create)
    : Section(tag, version)
    where T : class, ISavedState
{
    public override SingleState<T> NewState(DetectorDefinition detector) => new(() => create(detector));
}
