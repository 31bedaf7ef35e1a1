using System.Collections.Concurrent;
using Ldof.Core.Streaming.Keys;

namespace Ldof.Core.Streaming.State;

/// <summary>
/// What changed in a partition since the checkpoint before. It travels behind the events it covers, and each stage
/// adds its own sections as it passes, so they agree though no stage waits for another.
/// </summary>
/// <param name="oldestNeeded">The checkpoints from that one to this one hold the whole state.</param>
internal sealed class Checkpoint(long number, long oldestNeeded, IReadOnlyList<(KeyHandle Key, bool Whole)> keys)
{
    /// <summary>The layout of checkpoints that this release writes. It reads every earlier one too.</summary>
    public const int Format = 2;

    private readonly ConcurrentQueue<StateWriter> _sections = [];

    public long Number => number;

    public long OldestNeeded => oldestNeeded;

    /// <summary>The keys to save, and whether to save each whole.</summary>
    public IReadOnlyList<(KeyHandle Key, bool Whole)> Keys => keys;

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
