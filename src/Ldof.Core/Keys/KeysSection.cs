using Ldof.Core.State;

namespace Ldof.Core.Keys;

/// <summary>
/// The section that says which keys there are: those evicted, then the layouts, then those that changed.
/// </summary>
internal static class KeysSection
{
    public const int Tag = 1;
    public const int Version = 1;

    /// <param name="changed">In the order of the checkpoint's keys.</param>
    public static void AddTo(Checkpoint checkpoint, List<long> evicted, KeyState[] changed, bool hasIntervals) =>
        checkpoint.Add(Tag, Version, state => Save(state, evicted, changed, checkpoint, hasIntervals));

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

    private static void Save(
        StateWriter state, List<long> evicted, KeyState[] changed, Checkpoint checkpoint, bool hasIntervals)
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

        foreach (var (key, saved) in changed.Zip(checkpoint.Keys))
        {
            var start = state.Length;
            state.Write(key.Handle.Id);
            state.Write(saved.IsWhole);
            state.Write(layouts[key.Handle.Layout]);
            state.Write(key.Handle.Name is not null);
            state.Write(saved.IsWhole ? key.Handle.Name ?? "" : "");
            key.Save(state, hasIntervals);
            saved.Count(state.Length - start);
        }
    }
}
