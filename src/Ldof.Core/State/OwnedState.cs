using Ldof.Core.Options;

namespace Ldof.Core.State;

/// <summary>The sections that one stage owns for one partition. Whatever it takes here is saved and restored.</summary>
/// <param name="restored">By tag.</param>
/// <param name="owns">For an index shard, which slots are its own.</param>
internal sealed class OwnedState(
    DetectorDefinition detector, IReadOnlyDictionary<int, SectionState> restored, Func<int, bool>? owns)
{
    private readonly List<(Section Section, SectionState State)> _sections = [];

    public PerKey<T> Take<T>(KeySection<T> section)
        where T : class, ISavedState
    {
        var owned = section.NewState(detector);
        (restored.GetValueOrDefault(section.Tag) as PerKey<T>)?.MoveTo(owned, owns ?? (_ => true));
        _sections.Add((section, owned));
        return owned;
    }

    public T Take<T>(PartitionSection<T> section)
        where T : class, ISavedState
    {
        var owned = restored.GetValueOrDefault(section.Tag) as SingleState<T> ?? section.NewState(detector);
        _sections.Add((section, owned));
        return owned.Value;
    }

    /// <summary>
    /// Ends a batch: drops the keys that were forgotten in it, and adds to its checkpoint if it has one.
    /// </summary>
    public void Finish(IReadOnlyList<KeyHandle> forgotten, Checkpoint? checkpoint)
    {
        foreach (var (section, state) in _sections)
        {
            for (var i = 0; i < forgotten.Count; i++)
            {
                state.Forget(forgotten[i]);
            }

            checkpoint?.Add(section.Tag, section.Version, writer => state.Save(writer, checkpoint));
        }
    }
}
