using System.Collections.Concurrent;

namespace Ldof.Core.State;

/// <summary>
/// What changed in a partition since the checkpoint before. It travels behind the events it covers, and each stage
/// adds its own sections as it passes, so they agree though no stage waits for another.
/// </summary>
/// <param name="oldestNeeded">The checkpoints from that one to this one hold the whole state.</param>
internal sealed class Checkpoint(long number, long oldestNeeded, IReadOnlyList<SavedKey> keys)
{
    /// <summary>The layout of checkpoints that this release writes. It reads every earlier one too.</summary>
    public const int Format = 2;

    private readonly ConcurrentQueue<StateWriter> _sections = [];

    public long Number => number;

    public long OldestNeeded => oldestNeeded;

    public IReadOnlyList<SavedKey> Keys => keys;

    /// <summary>Whether the last stage has added its sections.</summary>
    public bool IsComplete { get => Volatile.Read(ref field); set => Volatile.Write(ref field, value); }

    public IEnumerable<ReadOnlyMemory<byte>> Pages => _sections.SelectMany(section => section.Pages);

    /// <summary>Any thread may call. A section with nothing in it is left out.</summary>
    public void Add(int tag, int version, Action<StateWriter> write)
    {
        var state = new StateWriter();
        state.Write(tag);
        state.Write(version);
        using var section = state.BeginBlock();
        var empty = state.Length;
        write(state);
        if (state.Length > empty)
        {
            _sections.Enqueue(state);
        }
    }
}

/// <summary>A key's part in a checkpoint.</summary>
/// <param name="isWhole">Whether it replaces all that earlier checkpoints hold of the key.</param>
internal sealed class SavedKey(KeyHandle handle, bool isWhole)
{
    private long _bytes;

    public KeyHandle Handle => handle;

    public bool IsWhole => isWhole;

    /// <summary>What the stages have written of it.</summary>
    public long Bytes => _bytes;

    public void Count(long bytes) => Interlocked.Add(ref _bytes, bytes);
}
