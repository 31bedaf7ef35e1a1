namespace AlertConsumer;

/// <summary>
/// The latest ids. After a crash a worker repeats only its alerts since the last checkpoint, so a bounded set will do.
/// To stay exact across this program's own restarts too, make group and id a unique key where alerts are stored.
/// </summary>
internal sealed class RecentIds(int capacity)
{
    private readonly HashSet<object> _ids = [];
    private readonly Queue<object> _oldestFirst = new();

    /// <summary>False for a repeat.</summary>
    public bool Add(object id)
    {
        if (!_ids.Add(id))
        {
            return false;
        }

        _oldestFirst.Enqueue(id);
        if (_oldestFirst.Count > capacity)
        {
            _ids.Remove(_oldestFirst.Dequeue());
        }

        return true;
    }
}
