using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Keys;

/// <summary>The keys that a restore has met so far, with their sections.</summary>
internal sealed class RestoredKeys(DetectorDefinition detector)
{
    private readonly Dictionary<long, KeyState> _keys = [];
    private readonly Dictionary<int, SectionState> _sections = [];
    private readonly Dictionary<long, FeatureLayout> _layouts = [];
    private readonly List<FeatureLayout> _distinctLayouts = [];
    private readonly SlotPool _slots = new();
    private readonly HashSet<long> _leftOut = [];

    /// <summary>The number of the checkpoint that is being read.</summary>
    public long Checkpoint { get; set; }

    public KeyState this[long id] =>
        _keys.GetValueOrDefault(id) ?? throw new CorruptStateException("an item belongs to no key");

    public IEnumerable<KeyState> All => _keys.Values;

    public PerKey<T> Of<T>(KeySection<T> section)
        where T : class, ISavedState => (PerKey<T>)StateOf(section);

    public SectionState StateOf(Section section)
    {
        if (!_sections.TryGetValue(section.Tag, out var state))
        {
            state = section.NewState(detector);
            _sections[section.Tag] = state;
        }

        return state;
    }

    /// <summary>Whose entry it is; null for a key that is saved whole only in a later checkpoint.</summary>
    public KeyHandle? OwnerOf(long id, long entryBytes)
    {
        var key = this[id];
        key.WholeBytes += key.WholeIn == Checkpoint ? entryBytes : 0;
        return key.WholeIn > 0 ? key.Handle : null;
    }

    /// <summary>Whether its windows are passed over. The rest of it is read, so that its incident can end.</summary>
    public bool IsLeftOut(long id) => _leftOut.Contains(id);

    public void LeaveOut(Shortage shortage, IEnumerable<Section> windows)
    {
        List<KeyState> kept = [.. All.Where(key => !IsLeftOut(key.Handle.Id))];
        List<SectionState> states = [.. windows.Select(StateOf)];
        foreach (var key in shortage.Among(kept).Pick(kept))
        {
            _leftOut.Add(key.Handle.Id);
            states.ForEach(state => state.Forget(key.Handle));
        }
    }

    public void Evict(long id)
    {
        if (_keys.Remove(id, out var key))
        {
            foreach (var state in _sections.Values)
            {
                state.Forget(key.Handle);
            }

            _slots.Return(key.Handle.Slot);
        }
    }

    public void ReadLayout(long id, StateReader state)
    {
        var count = (int)state.ReadNumber(Limits.Features);
        var fewest = Math.Max(detector.Options.New is null ? 1 : 0, detector.Formulas?.Names.Count ?? 0);
        StateReader.Require(
            count >= fewest && detector.Dimensions(count) <= Limits.Features, "a point's size is wrong");
        var layout = new FeatureLayout([.. Enumerable.Range(0, count).Select(_ => state.ReadText())]);

        // Every checkpoint repeats its layouts, and the keys need not each keep a copy.
        var known = _distinctLayouts.TakeLast(16).FirstOrDefault(layout.Matches);
        if (known is null)
        {
            _distinctLayouts.Add(layout);
        }

        _layouts[id] = known ?? layout;
    }

    public void ReadKey(long id, StateReader state)
    {
        var whole = state.ReadFlag();
        StateReader.Require(_layouts.TryGetValue(state.ReadNumber(), out var layout), "a key has no layout");
        var hasName = state.ReadFlag();
        var name = state.ReadText();
        if (whole || !_keys.TryGetValue(id, out var key))
        {
            Evict(id);
            var handle = new KeyHandle(id, _slots.Take(), hasName ? name : null, layout);
            key = new KeyState(handle) { WholeIn = whole ? Checkpoint : 0 };
            _keys[id] = key;
        }

        key.Load(state, detector.Intervals is not null);
    }

    public PartitionState Finish(PointNeeds needs, long logBytes)
    {
        StateReader.Require(_keys.Values.All(key => key.WholeIn > 0), "part of a window is missing");
        var planner = new CheckpointPlanner(detector, needs, Checkpoint);
        var table = new KeyTable(detector, needs, _slots, planner);
        planner.Adopt(_keys.Values, logBytes);
        table.Adopt(_keys.Values);
        return new PartitionState(detector, table, _sections)
        {
            LeftOut = [.. All.Where(key => IsLeftOut(key.Handle.Id))],
        };
    }
}
