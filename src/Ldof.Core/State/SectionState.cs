namespace Ldof.Core.State;

/// <summary>All that one section holds for one partition.</summary>
internal abstract class SectionState
{
    public abstract void Save(StateWriter state, Checkpoint checkpoint);

    /// <param name="findKey">Given an entry's id and length. Null for a key that is saved whole only later.</param>
    public abstract void Load(StateReader state, int version, Func<long, long, KeyHandle?> findKey);

    public virtual void Forget(KeyHandle key)
    {
    }
}

/// <summary>One object for each key, by its slot.</summary>
internal sealed class PerKey<T>(Func<KeyHandle, T> create) : SectionState
    where T : class, ISavedState
{
    private T?[] _bySlot = [];

    /// <summary>The key's state, which is made now if it has none.</summary>
    public T this[KeyHandle key] => Find(key) ?? Put(key.Slot, create(key));

    public IEnumerable<T> All => _bySlot.OfType<T>();

    public T? Find(KeyHandle key) => key.Slot < _bySlot.Length ? _bySlot[key.Slot] : null;

    public override void Forget(KeyHandle key)
    {
        if (key.Slot < _bySlot.Length)
        {
            _bySlot[key.Slot] = null;
        }
    }

    /// <summary>Several owners may do this at once, each for slots of its own.</summary>
    public void MoveTo(PerKey<T> owner, Func<int, bool> owns)
    {
        for (var slot = 0; slot < _bySlot.Length; slot++)
        {
            if (owns(slot) && _bySlot[slot] is { } state)
            {
                owner.Put(slot, state);
                _bySlot[slot] = null;
            }
        }
    }

    public override void Save(StateWriter state, Checkpoint checkpoint)
    {
        foreach (var key in checkpoint.Keys)
        {
            if (Find(key.Handle) is { } saved && (key.IsWhole || saved.HasNews))
            {
                var start = state.Length;
                state.Write(key.Handle.Id);
                using (state.BeginBlock())
                {
                    saved.Save(state, key.IsWhole);
                }

                key.Count(state.Length - start);
            }
        }
    }

    public override void Load(StateReader state, int version, Func<long, long, KeyHandle?> findKey)
    {
        while (!state.AtEnd)
        {
            var id = state.ReadNumber();
            var entry = state.BeginBlock();
            if (findKey(id, state.Remaining) is not { } key)
            {
                state.SkipRest();
            }
            else
            {
                this[key].Load(state, version);
            }

            state.EndBlock(entry);
        }
    }

    private T Put(int slot, T state)
    {
        if (slot >= _bySlot.Length)
        {
            Array.Resize(ref _bySlot, slot + (slot / 2) + 1);
        }

        _bySlot[slot] = state;
        return state;
    }
}

/// <summary>One object for the partition.</summary>
internal sealed class SingleState<T>(Func<T> create) : SectionState
    where T : class, ISavedState
{
    public T Value { get; private set; } = create();

    public override void Save(StateWriter state, Checkpoint checkpoint) => Value.Save(state, whole: true);

    public override void Load(StateReader state, int version, Func<long, long, KeyHandle?> findKey)
    {
        Value = create();
        Value.Load(state, version);
    }
}
