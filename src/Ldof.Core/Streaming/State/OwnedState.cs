using Ldof.Core.Streaming.Keys;

namespace Ldof.Core.Streaming.State;

/// <summary>The sections that one stage owns for one partition. Whatever it takes here is saved and restored.</summary>
/// <param name="owns">For an index shard, which slots are its own.</param>
internal sealed class OwnedState(PartitionState opening, Func<int, bool>? owns = null)
{
    private readonly List<(Section Section, SectionState State)> _sections = [];

    public PerKey<T> Take<T>(KeySection<T> section)
        where T : class, ISavedState
    {
        var owned = section.NewState(opening.Detector);
        (opening.Restored.GetValueOrDefault(section) as PerKey<T>)?.MoveTo(owned, owns ?? (_ => true));
        _sections.Add((section, owned));
        return owned;
    }

    public T Take<T>(PartitionSection<T> section)
        where T : class, ISavedState
    {
        var owned = opening.Restored.GetValueOrDefault(section) as SingleState<T> ?? section.NewState(opening.Detector);
        _sections.Add((section, owned));
        return owned.Value;
    }

    /// <summary>
    /// Ends a batch: drops the keys that were forgotten in it, and adds to its checkpoint if it has one.
    /// </summary>
    public void Finish(IReadOnlyList<ForgottenKey> forgotten, Checkpoint? checkpoint)
    {
        foreach (var (section, state) in _sections)
        {
            for (var i = 0; i < forgotten.Count; i++)
            {
                state.Forget(forgotten[i].Key);
            }

            checkpoint?.Add(section.Tag, section.Version, writer => state.Save(writer, checkpoint));
        }
    }
}

/// <param name="Cause">The event that pushed it out.</param>
internal readonly record struct ForgottenKey(KeyHandle Key, EventOrigin Cause);
