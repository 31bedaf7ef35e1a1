using System.Runtime.InteropServices;
using Ldof.Core.State;

namespace Ldof.Core.Exact;

/// <summary>
/// Decides which of one key's candidates alert. It never sees a score under the threshold, and needs none: such a
/// score cannot outrank one that passed.
/// </summary>
internal sealed class KeyRanker : ISavedState
{
    /// <summary>
    /// In sequence order: every candidate under arrival scoring, those already reported under slides.
    /// </summary>
    private readonly List<Mark> _marks = [];
    private long _keepFrom;
    private long _unsavedFrom = long.MaxValue;

    public static KeySection<KeyRanker> Section { get; } = new(tag: 7, version: 1, (_, _) => new());

    /// <summary>The rank of the event that has just arrived; counting stops once it is beyond the top.</summary>
    public int RankArrival(in Neighbourhood window, double score, int top)
    {
        Forget(window.KeepFrom);
        var rank = 1;
        var from = window.From;
        var marks = CollectionsMarshal.AsSpan(_marks);
        for (var i = marks.Length - 1; i >= 0 && marks[i].Sequence >= from && rank <= top; i--)
        {
            rank += marks[i].Score >= score ? 1 : 0;
        }

        Insert(_marks.Count, new Mark(window.Sequence, score));
        return rank;
    }

    /// <summary>Whether this is the first slide to have the point at this position among its top n.</summary>
    public bool IsNewInTop(in Neighbourhood window, int position, double score)
    {
        Forget(window.KeepFrom);
        var sequence = window.From + position;
        var index = FirstFrom(sequence);
        if (index < _marks.Count && _marks[index].Sequence == sequence)
        {
            return false;
        }

        Insert(index, new Mark(sequence, score));
        return true;
    }

    /// <summary>Writes the marks from some point on; a restore replaces its own from that point.</summary>
    public void Save(StateWriter state, bool whole)
    {
        var from = whole ? 0 : Math.Min(_unsavedFrom, _marks.Count == 0 ? 0 : _marks[^1].Sequence + 1);
        var marks = CollectionsMarshal.AsSpan(_marks)[FirstFrom(Math.Max(from, _keepFrom))..];
        state.Write(_keepFrom);
        state.Write(from);
        state.Write(marks.Length);
        foreach (var mark in marks)
        {
            state.Write(mark.Sequence - from);
            state.Write([mark.Score]);
        }

        _unsavedFrom = long.MaxValue;
    }

    public void Load(StateReader state, int version)
    {
        Forget(state.ReadNumber());
        var from = state.ReadNumber();
        CollectionsMarshal.SetCount(_marks, FirstFrom(from));
        for (var count = state.ReadNumber(); count > 0; count--)
        {
            _marks.Add(new Mark(from + state.ReadNumber(), state.ReadFinite()));
        }
    }

    private void Insert(int index, Mark mark)
    {
        _marks.Insert(index, mark);
        _unsavedFrom = Math.Min(_unsavedFrom, mark.Sequence);
    }

    /// <summary>Removes expired marks a quarter of the list at a time, which makes it constant work for each.</summary>
    private void Forget(long keepFrom)
    {
        _keepFrom = keepFrom;
        if (_marks.Count > 0 && _marks[_marks.Count / 4].Sequence < keepFrom)
        {
            _marks.RemoveRange(0, FirstFrom(keepFrom));
        }
    }

    private int FirstFrom(long sequence)
    {
        var index = CollectionsMarshal.AsSpan(_marks).BinarySearch(new Mark(sequence, 0));
        return index < 0 ? ~index : index;
    }

    private readonly record struct Mark(long Sequence, double Score) : IComparable<Mark>
    {
        public int CompareTo(Mark other) => Sequence.CompareTo(other.Sequence);
    }
}
