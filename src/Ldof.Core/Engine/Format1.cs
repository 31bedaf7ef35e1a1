using Ldof.Core.Deciding;
using Ldof.Core.Exact;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.State;

namespace Ldof.Core.Engine;

/// <summary>
/// Reads checkpoints of format 1 into the current sections. They are a list of items without lengths, whose fields
/// depend on the options. Most fields are laid out as in version 1 of the section that holds them now.
/// </summary>
internal static class Format1
{
    private const int Version = 1;

    private enum Item { Layout = 1, Evicted = 2, Key = 3, Window = 4, Ranks = 5 }

    public static void ReadItem(StateReader state, RestoredKeys keys, DetectorDefinition detector)
    {
        var item = (Item)state.ReadNumber(byte.MaxValue);
        var id = state.ReadNumber();
        switch (item)
        {
            case Item.Layout:
                keys.ReadLayout(id, state);
                break;
            case Item.Evicted:
                keys.Evict(id);
                break;
            case Item.Key:
                keys.ReadKey(id, state);
                if (state.ReadFlag())
                {
                    keys.Of(PreviousValues.Section, keys[id]).Load(state, Version);
                }

                break;
            case Item.Window:
                ReadWindow(state, keys, keys[id], detector);
                break;
            case Item.Ranks:
                keys.Of(Cooldown.Section, keys[id]).Load(state, Version);
                keys.Of(KeyRanker.Section, keys[id]).Load(state, Version);
                break;
            default:
                throw new CorruptStateException("an item is of no known kind");
        }
    }

    private static void ReadWindow(StateReader state, RestoredKeys keys, KeyState key, DetectorDefinition detector)
    {
        var events = state.ReadNumber();
        if (detector.Options.Shingle > 1)
        {
            keys.Of(Shingle.Section, key).Load(state, Version);
        }

        if (detector.Options.Smooth > 1)
        {
            keys.Of(Smoother.Section, key).LoadRing(state, events);
        }

        if (detector.TimeScale is not null)
        {
            keys.Of(EventClock.Section, key).Load(state, Version);
        }

        // An item cannot be skipped, so even a key that is only saved whole further on is read.
        var isComplete = keys.Of(KeyWindow.Section, key).TryLoad(state);
        StateReader.Require(isComplete || key.WholeIn == 0, "part of a window is missing");
    }

    private static T Of<T>(this RestoredKeys keys, KeySection<T> section, KeyState key)
        where T : class, ISavedState => keys.Of(section)[key.Handle];
}
