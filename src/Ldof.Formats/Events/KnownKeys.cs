using System.Collections.Concurrent;

namespace Ldof.Formats.Events;

/// <summary>
/// One detector's recent keys, by a hash of their parts as written. Series come again and again, and sorting their
/// labels would cost more than all else in reading them. Any thread may call.
/// </summary>
internal sealed class KnownKeys(int maxKeys)
{
    private const int EntryBytes = 96;

    /// <summary>A short key is charged this much, so that keys which never return cannot pile up.</summary>
    private const int LeastBytes = 512;

    /// <summary>Room for all keys of the table, which holds the same strings, but a small part of memory.</summary>
    private readonly long _mostBytes =
        Math.Max(8 << 20, Math.Min(2L * LeastBytes * maxKeys, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 64));

    private readonly ConcurrentDictionary<UInt128, string> _keys = new();
    private long _bytes;

    public string? Find(UInt128 hash) => _keys.TryGetValue(hash, out var key) ? key : null;

    public void Add(UInt128 hash, string key)
    {
        if (Interlocked.Add(ref _bytes, Math.Max(LeastBytes, EntryBytes + (sizeof(char) * key.Length))) > _mostBytes)
        {
            _bytes = 0;
            _keys.Clear();
        }

        _keys[hash] = key;
    }
}
