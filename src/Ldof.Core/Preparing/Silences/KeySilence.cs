using Ldof.Core.Keys;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Silences;

/// <summary>When a key was last heard from, and whether it has been reported as silent.</summary>
internal sealed class KeySilence : ISavedState
{
    /// <summary>A key with fewer records is not missed.</summary>
    public const int Established = 5;

    public static KeySection<KeySilence> Section { get; } = new(tag: 23, version: 1, (_, _) => new());

    public long Records { get; set; }

    /// <summary>The partition's time, so a key with a wrong clock is judged like any other.</summary>
    public long HeardAt { get; set; }

    /// <summary>The position of its last record.</summary>
    public long HeardIn { get; set; }

    /// <summary>The position of the record that showed it to be silent, while it is.</summary>
    public long? ReportedIn { get; set; }

    /// <summary>Its place among the keys that may fall silent.</summary>
    public LinkedListNode<KeyState>? Node { get; set; }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(Records);
        state.Write(HeardAt);
        state.Write(HeardIn);
        state.WriteOptional(ReportedIn);
    }

    public void Load(StateReader state, int version)
    {
        Records = state.ReadNumber(Established);
        HeardAt = state.ReadTicks();
        HeardIn = state.ReadNumber();
        ReportedIn = state.ReadOptional();
    }
}
