using Ldof.Core.Streaming.Keys;

namespace Ldof.Core.Streaming.State;

/// <summary>
/// The section that says which keys there are: those evicted, then the layouts, then those that changed.
/// </summary>
internal static class KeysSection
{
    public static void Save(
        StateWriter state, IReadOnlyList<long> evicted, IReadOnlyCollection<KeyState> changed, long checkpoint,
        bool hasIntervals)
    {
        state.Write(evicted.Count);
        foreach (var id in evicted)
        {
            state.Write(id);
        }

        var layouts = changed.Select(key => key.Handle.Layout).Distinct().Index()
            .ToDictionary(each => each.Item, each => each.Index);
        state.Write(layouts.Count);
        foreach (var (layout, number) in layouts)
        {
            state.Write(number);
            state.Write(layout.Count);
            foreach (var name in layout.Names)
            {
                state.Write(name);
            }
        }

        foreach (var key in changed)
        {
            state.Write(key.Handle.Id);
            state.Write(key.WholeIn == checkpoint);
            state.Write(layouts[key.Handle.Layout]);
            state.Write(key.Handle.Name is not null);
            state.Write(key.Handle.Name ?? "");
            key.Save(state, hasIntervals);
        }
    }

    public static void Load(StateReader state, RestoredKeys keys)
    {
        for (var evicted = state.ReadNumber(); evicted > 0; evicted--)
        {
            keys.Evict(state.ReadNumber());
        }

        for (var layouts = state.ReadNumber(); layouts > 0; layouts--)
        {
            keys.ReadLayout(state.ReadNumber(), state);
        }

        while (!state.AtEnd)
        {
            keys.ReadKey(state.ReadNumber(), state);
        }
    }
}
