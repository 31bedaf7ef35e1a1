using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Keys;

/// <summary>One partition's keys, whose number it keeps within the limit.</summary>
/// <param name="planner">Hears of every change; null where no state is saved.</param>
internal sealed class KeyTable(
    DetectorDefinition detector, PointNeeds needs, SlotPool slots, CheckpointPlanner? planner)
{
    private readonly Dictionary<string, KeyState> _keys = [];
    private readonly EvictionOrder _order = new(detector.Options.MaxKeys);
    private KeyState? _latest;
    private long _events;
    private long _lastId;
    private int _windows;

    /// <summary>Raised for each key that is forgotten. Its slot stays taken until <see cref="Free"/>.</summary>
    public event Action<KeyHandle>? Forgotten;

    public CheckpointPlanner? Planner => planner;

    public PointNeeds Needs => needs;

    public EvictionOrder Order => _order;

    /// <summary>Whether the windows belong to groups of peers, and not to keys.</summary>
    public bool SharesWindows { get; } = detector.Options.Peers is not null && !needs.FollowsKeys;

    public int WarmWindows { get; private set; }

    public int WarmingWindows => _windows - WarmWindows;

    public int Population => _keys.Count;

    public IEnumerable<KeyState> All => _keys.Values;

    /// <summary>Takes over restored keys, in a table that is still empty.</summary>
    public void Adopt(IEnumerable<KeyState> keys)
    {
        foreach (var key in keys.OrderBy(key => key.LastSeen).ThenBy(key => key.Handle.Id))
        {
            StateReader.Require(_keys.TryAdd(key.Handle.Name ?? "", key), "a key has two windows");
            _order.Touch(key);
            CountWindow(key, 1);
            _events = key.LastSeen;
            _lastId = Math.Max(_lastId, key.Handle.Id);
        }
    }

    public KeyState? Find(string? name) =>
        _latest is not null && _latest.Handle.Name == name ? _latest : _keys.GetValueOrDefault(name ?? "");

    /// <summary>
    /// Why a key that is new, or is known with another layout, cannot start afresh with this one; null if it can.
    /// A new array length wins once it outnumbers the old, so a bad first event cannot block its key.
    /// </summary>
    public Rejection? Refuse(KeyState? known, FeatureLayout layout)
    {
        if (detector.Dimensions(layout.Count) is > Limits.Features and var dimensions)
        {
            return KeyRejections.TooManyNumbers(dimensions);
        }

        if (known is null || known.Mismatches >= Math.Min(known.Events, detector.Options.K))
        {
            return null;
        }

        known.Mismatches++;
        Changed(known);
        return KeyRejections.WrongLength(layout.Count, known.Handle.Layout.Count);
    }

    /// <summary>A key with no events yet, in place of any other of that name.</summary>
    public KeyState Add(string? name, FeatureLayout layout)
    {
        if (_keys.TryGetValue(name ?? "", out var replaced))
        {
            Evict(replaced);
        }

        var key = new KeyState(new KeyHandle(++_lastId, slots.Take(), name, layout));
        _keys[name ?? ""] = key;
        return key;
    }

    /// <summary>Counts an event of the key, which may push others out.</summary>
    public void Count(KeyState key, bool isEmptyInterval = false)
    {
        CountWindow(key, -1);
        key.Events++;
        CountWindow(key, 1);
        if (isEmptyInterval)
        {
            key.Empty++;
            Changed(key);
        }
        else
        {
            Touch(key);
        }
    }

    /// <summary>Marks the key as in use, for a record that gives no point yet. That too may push others out.</summary>
    public void Touch(KeyState key)
    {
        key.LastSeen = ++_events;
        key.Mismatches = 0;
        if (_latest != key)
        {
            _latest = key;
        }

        MakeNewest(key);
    }

    /// <summary>
    /// Has the next checkpoint hold a key whose state, in any stage, changes without an event. Only a key that has
    /// just been added can push others out, so this is safe in a loop over known keys.
    /// </summary>
    public void Changed(KeyState key)
    {
        if (key.RecencyNode is null)
        {
            // A restore puts the keys back in the order of this number, and of their ids.
            key.LastSeen = _events;
            MakeNewest(key);
        }
        else
        {
            planner?.Changed(key);
        }
    }

    public void Evict(KeyState key)
    {
        _keys.Remove(key.Handle.Name ?? "");
        _order.Remove(key);
        planner?.Evicted(key);
        CountWindow(key, -1);
        _latest = null;
        Forgotten?.Invoke(key.Handle);
    }

    public void Free(KeyHandle forgotten) => slots.Return(forgotten.Slot);

    private void MakeNewest(KeyState key)
    {
        _order.Touch(key);
        planner?.Changed(key);
        while (_order.Surplus(_events) is { } surplus)
        {
            Evict(surplus);
        }
    }

    private void CountWindow(KeyState key, int change)
    {
        if (key.Events > 1 && PeerGroups.IsGroup(key.Handle.Name) == SharesWindows)
        {
            _windows += change;
            WarmWindows += key.Events >= needs.EventsToWarm ? change : 0;
        }
    }
}
