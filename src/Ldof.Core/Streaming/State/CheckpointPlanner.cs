using Ldof.Core.Monitoring.Indexing;
using Ldof.Core.Options;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Streaming.Preparing;

namespace Ldof.Core.Streaming.State;

/// <summary>
/// Decides what each checkpoint of a partition holds: the new events, and about as much again of old keys, rewritten
/// whole, oldest first. Writing thus costs at most twice the new events, and a checkpoint is needed no longer once
/// every key has been rewritten after it, which keeps the log to about twice the state.
/// </summary>
/// <param name="lastNumber">The number of the checkpoint that was restored.</param>
internal sealed class CheckpointPlanner(DetectorDefinition detector, long lastNumber)
{
    /// <summary>
    /// What a checkpoint costs by itself, in events. It pays for rewriting too, or the log would grow without end
    /// while records come and no key changes, as under a filter that passes none.
    /// </summary>
    private const int CheckpointOverhead = 16;

    /// <summary>What a key's fixed fields cost, in events.</summary>
    private readonly int _keyOverhead = detector.IsMonitor ? MonitorSize.FixedNumbers : 4;

    private readonly HashSet<KeyState> _changed = [];
    private readonly LinkedList<KeyState> _rewriteOrder = [];
    private readonly int _capacity = detector.Capacity;
    private readonly int _history = Smoother.HistoryFor(detector.Options.Smooth);
    private readonly List<long> _evicted = [];
    private long _number = lastNumber;
    private long _credit;

    /// <summary>The numbers that await a checkpoint. Other threads may read this as an estimate.</summary>
    public long UnsavedValues { get; private set; }

    /// <summary>About how many numbers the prepare stage keeps for a key, as in its open intervals.</summary>
    public Func<KeyHandle, int> PreparedSize { get; set; } = _ => 0;

    public void Adopt(IEnumerable<KeyState> restored)
    {
        foreach (var key in restored.OrderBy(key => key.WholeIn))
        {
            key.RewriteNode = _rewriteOrder.AddLast(key);
        }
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
        _credit += CheckpointOverhead;
        foreach (var key in _changed)
        {
            var size = Size(key);
            _credit += Math.Min(key.Unsaved, size) + _keyOverhead;
            if (key.RewriteNode is null || key.Unsaved >= size)
            {
                MarkWhole(key);
            }

            key.Unsaved = 0;
        }

        RewriteOldest();
        var oldestNeeded = _rewriteOrder.First?.Value.WholeIn ?? _number;
        var checkpoint = new Checkpoint(_number, oldestNeeded, [.. _changed.Select(key => (key.Handle, IsWhole(key)))]);
        checkpoint.Add(
            Sections.KeysTag, Sections.KeysVersion,
            state => KeysSection.Save(state, _evicted, _changed, _number, detector.Intervals is not null));
        _evicted.Clear();
        _changed.Clear();
        UnsavedValues = 0;
        return checkpoint;
    }

    /// <summary>About how many events the key's state holds.</summary>
    private long Size(KeyState key)
    {
        var handle = key.Handle;
        var held = detector.IsMonitor ? MonitorSize.MostNumbers : _capacity;
        var window = detector.Options.Window.IsTime ? handle.WindowSizeHint : held;
        var points = Math.Min(key.Events, Math.Max(detector.HasWindow(handle) ? window : 0, _history));
        return Math.Max(1, points + (PreparedSize(handle) / handle.Layout.Count));
    }

    private bool IsWhole(KeyState key) => key.WholeIn == _number;

    private void RewriteOldest()
    {
        while (_rewriteOrder.First?.Value is { } oldest && !IsWhole(oldest))
        {
            var cost = Size(oldest) + _keyOverhead;
            if (cost > _credit)
            {
                return;
            }

            _credit -= cost;
            MarkWhole(oldest);
            _changed.Add(oldest);
        }

        _credit = 0;
    }

    private void MarkWhole(KeyState key)
    {
        var node = key.RewriteNode ??= new LinkedListNode<KeyState>(key);
        node.List?.Remove(node);
        _rewriteOrder.AddLast(node);
        key.WholeIn = _number;
    }
}
