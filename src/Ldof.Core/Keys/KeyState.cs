using Ldof.Core.State;

namespace Ldof.Core.Keys;

/// <summary>What a key table and its checkpoint planner know of one key. It never leaves the prepare stage.</summary>
internal sealed class KeyState(KeyHandle handle)
{
    public KeyHandle Handle { get; } = handle;

    /// <summary>Those that gave a point, or a part of a shingle. Under <c>--every</c>, its intervals.</summary>
    public long Events { get; set; }

    /// <summary>How many of those were empty intervals, which are no sign that the key is in use.</summary>
    public long Empty { get; set; }

    /// <summary>The number of its latest event among the partition's.</summary>
    public long LastSeen { get; set; }

    /// <summary>Events in a row whose arrays had another length than its window's.</summary>
    public long Mismatches { get; set; }

    public LinkedListNode<KeyState>? RecencyNode { get; set; }

    /// <summary>Events since the last checkpoint.</summary>
    public long Unsaved { get; set; }

    /// <summary>The last checkpoint that holds the key whole.</summary>
    public long WholeIn { get; set; }

    /// <summary>Its bytes in that checkpoint.</summary>
    public long WholeBytes { get; set; }

    /// <summary>Null until a checkpoint holds the key.</summary>
    public LinkedListNode<KeyState>? RewriteNode { get; set; }

    public void Save(StateWriter state, bool hasIntervals)
    {
        state.Write(Events);
        state.Write(LastSeen);
        state.Write(Mismatches);
        if (hasIntervals)
        {
            state.Write(Empty);
        }
    }

    public void Load(StateReader state, bool hasIntervals)
    {
        Events = state.ReadNumber();
        LastSeen = state.ReadNumber();
        Mismatches = state.ReadNumber();
        Empty = hasIntervals ? state.ReadNumber(Events) : 0;
    }
}
