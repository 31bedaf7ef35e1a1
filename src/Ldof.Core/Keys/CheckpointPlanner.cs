using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Keys;

/// <summary>
/// Decides what each checkpoint of a partition holds: what is new, and about as many bytes again of old keys, rewritten
/// whole, oldest first. Writing thus costs about twice the news, and a checkpoint is needed no longer once every key
/// has been rewritten after it, which keeps the log to about twice the state. It goes by what earlier checkpoints
/// came to, so it need not know what any stage keeps.
/// </summary>
/// <param name="lastNumber">The number of the checkpoint that was restored.</param>
internal sealed class CheckpointPlanner(DetectorDefinition detector, PointNeeds needs, long lastNumber)
{
    /// <summary>
    /// What a checkpoint costs by itself. It pays for rewriting too, or the log would grow without end while records
    /// come and no key changes, as under a filter that passes none.
    /// </summary>
    private const int CheckpointBytes = 256;

    /// <summary>Credit that has piled up is spent at this much a checkpoint, which must fit in memory.</summary>
    private const int CatchUpBytes = 8 << 20;

    private readonly HashSet<KeyState> _changed = [];
    private readonly LinkedList<KeyState> _rewriteOrder = [];
    private readonly List<long> _evicted = [];

    /// <summary>Checkpoints on their way through the stages, with what was set aside for each of their keys.</summary>
    private readonly Queue<(Checkpoint Checkpoint, (KeyState Key, long? Reserved)[] Keys)> _underWay = [];

    private readonly int _capacity = detector.Capacity;
    private long _number = lastNumber;

    /// <summary>The bytes that may be spent on rewriting.</summary>
    private long _credit;

    /// <summary>The numbers that await a checkpoint. Other threads may read this as an estimate.</summary>
    public long UnsavedValues { get; private set; }

    /// <summary>Has each checkpoint hold every key whole, for a store that keeps only the latest.</summary>
    public bool SavesAll { get; set; }

    /// <param name="logBytes">Of the checkpoints that they were restored from.</param>
    public void Adopt(IReadOnlyCollection<KeyState> restored, long logBytes)
    {
        foreach (var key in restored.OrderBy(key => key.WholeIn))
        {
            key.RewriteNode = _rewriteOrder.AddLast(key);

            // Format 1 does not tell the size of a key.
            key.WholeBytes = key.WholeBytes > 0 ? key.WholeBytes : logBytes / restored.Count;
        }

        // Or a worker that restarts often would never save up for a large key.
        _credit = Math.Max(0, logBytes - restored.Sum(key => key.WholeBytes));
    }

    public void Changed(KeyState key)
    {
        var unsaved = key.Unsaved++;
        if (unsaved == 0)
        {
            _changed.Add(key);
        }

        UnsavedValues += unsaved < _capacity ? key.Handle.Layout.Count : 0;
    }

    public void Evicted(KeyState key)
    {
        _changed.Remove(key);
        if (key.RewriteNode is { } node)
        {
            _rewriteOrder.Remove(node);
            _evicted.Add(key.Handle.Id);
        }
    }

    /// <summary>A checkpoint that so far holds the keys' own section.</summary>
    public Checkpoint Next()
    {
        _number++;
        _credit += CheckpointBytes;
        var earned = Settle();
        _changed.UnionWith(SavesAll ? _rewriteOrder : []);
        foreach (var key in _changed)
        {
            key.Unsaved = 0;
            if (SavesAll || key.RewriteNode is null)
            {
                MarkWhole(key);
            }
        }

        var reserved = RewriteOldest(most: earned + CatchUpBytes);
        KeyState[] keys = [.. _changed];
        var checkpoint = new Checkpoint(
            _number,
            oldestNeeded: _rewriteOrder.First?.Value.WholeIn ?? _number,
            Array.ConvertAll(keys, key => new SavedKey(key.Handle, key.WholeIn == _number)));
        KeysSection.AddTo(checkpoint, _evicted, keys, detector.Intervals is not null);
        if (!SavesAll)
        {
            _underWay.Enqueue((checkpoint, [.. keys.Select(key => (key, reserved.GetValueOrDefault(key)))]));
        }

        _evicted.Clear();
        _changed.Clear();
        UnsavedValues = 0;
        return checkpoint;
    }

    /// <summary>News earn what they took, and a rewrite is charged what it took in place of its estimate.</summary>
    private long Settle()
    {
        var earned = 0L;
        while (_underWay.TryPeek(out var oldest) && oldest.Checkpoint.IsComplete)
        {
            foreach (var (saved, (key, reserved)) in oldest.Checkpoint.Keys.Zip(_underWay.Dequeue().Keys))
            {
                _credit += reserved is null ? saved.Bytes : reserved.Value - saved.Bytes;
                earned += reserved is null ? saved.Bytes : 0;
                key.WholeBytes = saved.IsWhole ? saved.Bytes : key.WholeBytes;
            }
        }

        return earned;
    }

    private Dictionary<KeyState, long?> RewriteOldest(long most)
    {
        Dictionary<KeyState, long?> reserved = [];
        var firstUnsettled = _underWay.TryPeek(out var next) ? next.Checkpoint.Number : _number;
        while (_rewriteOrder.First?.Value is { } oldest && oldest.WholeIn != _number)
        {
            // What it has grown since is charged once that is known.
            var least = oldest.Events >= needs.EventsToWarm ? needs.WarmBytes * oldest.Handle.Layout.Count : 0;
            var cost = Math.Max(oldest.WholeBytes, least);
            if (cost > _credit || most <= 0 || oldest.WholeIn >= firstUnsettled)
            {
                return reserved;
            }

            (_credit, most) = (_credit - cost, most - cost);
            reserved[oldest] = cost;
            MarkWhole(oldest);
            _changed.Add(oldest);
        }

        _credit = 0;
        return reserved;
    }

    private void MarkWhole(KeyState key)
    {
        var node = key.RewriteNode ??= new LinkedListNode<KeyState>(key);
        node.List?.Remove(node);
        _rewriteOrder.AddLast(node);
        key.WholeIn = _number;
    }
}
