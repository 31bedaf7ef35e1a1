using System.Runtime.InteropServices;

namespace Ldof.Core.State;

/// <summary>
/// Large state that is a function of the values added to it. A checkpoint holds just the new values, which a restore
/// adds again, unless the state itself is smaller.
/// </summary>
internal abstract class LoggedState : ISavedState
{
    /// <summary>Null when the next save is a snapshot anyway, so state that is never saved keeps no log.</summary>
    private List<double>? _unsaved;

    /// <summary>About how many numbers a snapshot writes.</summary>
    public abstract int Size { get; }

    public void Add(double value)
    {
        Include(value);
        _unsaved?.Add(value);
        if (_unsaved?.Count > Size)
        {
            _unsaved = null;
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        var log = whole ? null : _unsaved;
        state.Write(log is null);
        if (log is null)
        {
            SaveSnapshot(state);
        }
        else
        {
            state.Write(log.Count);
            state.Write(CollectionsMarshal.AsSpan(log));
        }

        _unsaved = [];
    }

    public void Load(StateReader state, int version)
    {
        if (state.ReadFlag())
        {
            LoadSnapshot(state);
        }
        else
        {
            Array.ForEach(state.ReadFiniteArray(state.ReadNumber()), Include);
        }

        _unsaved = [];
    }

    protected abstract void Include(double value);

    protected abstract void SaveSnapshot(StateWriter state);

    /// <summary>Replaces all that was there.</summary>
    protected abstract void LoadSnapshot(StateReader state);
}
