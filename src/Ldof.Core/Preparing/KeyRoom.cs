using Ldof.Core.Batches;
using Ldof.Core.Keys;

namespace Ldof.Core.Preparing;

/// <summary>One partition's part in keeping within a <see cref="MemoryLimit"/>.</summary>
internal sealed class KeyRoom
{
    private readonly MemoryLimit? _memory;
    private readonly KeyTable _keys;
    private readonly Counters _counters;
    private IReadOnlyList<KeyState> _leftOut;
    private Shortage? _answered;

    public KeyRoom(DetectorPartition partition)
    {
        (_memory, _keys, _counters) = (partition.Memory, partition.Opening.Keys, partition.Counters);
        (_leftOut, _answered) = (partition.Opening.LeftOut, _memory?.Shortage);
        _memory?.Register(_keys.Order);
    }

    /// <summary>Whether the key is known, or may be added.</summary>
    public bool Admits(string? name)
    {
        if (_memory is not { IsFull: true } || name is null || _keys.Find(name) is not null)
        {
            return true;
        }

        _counters.UnwatchedKey = name;
        return false;
    }

    /// <summary>Comes first for each batch.</summary>
    /// <returns>How many keys it evicted.</returns>
    public int Make(Observations batch)
    {
        // Any other may come from no place in the partition, which the resolution of an incident needs.
        if (batch.Events.IsEmpty && !batch.Context.WantsCheckpoint)
        {
            return 0;
        }

        var before = _keys.Population;
        Evict(_leftOut);
        _leftOut = [];
        if (!batch.Events.IsEmpty)
        {
            _memory?.Look();
        }

        if (_memory?.Shortage is { } shortage && shortage != _answered)
        {
            Evict((_answered = shortage).Pick(_keys.All));
        }

        return before - _keys.Population;
    }

    private void Evict(IEnumerable<KeyState> keys)
    {
        foreach (var key in keys)
        {
            _keys.Evict(key);
            _counters.UnwatchedKey = key.Handle.Name;
        }
    }
}
