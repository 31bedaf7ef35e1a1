using System.Collections.Concurrent;

namespace Ldof.Formats.Events;

/// <summary>
/// One detector's recent keys, by a hash of their parts as written. Series come again and again, and sorting their
/// labels would cost more than all else in reading them. Any thread may call.
/// </summary>
internal sealed class KnownKeys(int maxKeys)
{
    private const int EntryBytes = 96;

    /// <summary>Room for all keys of the table, which holds the same strings, but a small part of memory.</summary>
    private readonly long _mostBytes =
        Math.Max(4 << 20, Math.Min(1024L * maxKeys, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 64));

    private readonly ConcurrentDictionary<UInt128, string> _keys = new();
    private long _bytes;

    public string? Find(UInt128 hash) => _keys.TryGetValue(hash, out var key) ? key : null;

    public void Add(UInt128 hash, string key)
    {
        if (Interlocked.Add(ref _bytes, EntryBytes + (sizeof(char) * key.Length)) > _mostBytes)
        {
            _bytes = 0;
            _keys.Clear();
        }

        _keys[hash] = key;
    }
}
