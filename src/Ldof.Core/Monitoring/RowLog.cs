using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>
/// The latest rows of numbers, oldest first. Appending never reuses memory, so other threads can read
/// <see cref="Rows"/> while the log moves on. A save holds only the rows that are new since the last one.
/// </summary>
internal sealed class RowLog(int width, int capacity)
{
    /// <summary>With many keys, an outgrown array has lived long enough to be costly to collect.</summary>
    private const int FewestNewRows = 16;

    private double[] _values = [];
    private int _first;
    private long _start;
    private long _savedEnd;

    public int Count { get; private set; }

    /// <summary>How many rows it has had, also those that have left.</summary>
    public long End => _start + Count;

    public ReadOnlyMemory<double> Rows => _values.AsMemory(_first, Count * width);

    public ReadOnlySpan<double> this[int index]
    {
        [MethodImpl(Hot.Inline)]
        get => _values.AsSpan(_first + (index * width), width);
    }

    [MethodImpl(Hot.Path)]
    public void Append(ReadOnlySpan<double> row)
    {
        if (_first + (Count * width) == _values.Length)
        {
            var grown = new double[(Count + Math.Max(Count / 4, FewestNewRows)) * width];
            Rows.CopyTo(grown);
            _values = grown;
            _first = 0;
        }

        row.CopyTo(_values.AsSpan(_first + (Count * width)));
        Count++;
        DropBefore(End - capacity);
    }

    /// <summary>Takes back the newest rows. Their memory is reused, so no other thread may read this log.</summary>
    public void Truncate(int count)
    {
        Count = count;
        _savedEnd = Math.Min(_savedEnd, End);
    }

    public void Save(StateWriter state, bool whole)
    {
        var skipped = whole ? 0 : Math.Max(0, _savedEnd - _start);
        state.Write(_start);
        state.Write(skipped);
        state.Write(Count - skipped);
        state.Write(Rows.Span[((int)skipped * width)..]);
        _savedEnd = End;
    }

    public void Load(StateReader state)
    {
        var start = state.ReadNumber();
        var skipped = state.ReadNumber(capacity);
        var added = state.ReadFiniteArray(state.ReadNumber(capacity - skipped) * width);
        var from = start + skipped;
        if (skipped > 0)
        {
            StateReader.Require(start >= _start && from <= End, "part of a window is missing");
            Count = (int)(from - _start);
        }
        else
        {
            _start = start;
            Count = 0;
        }

        for (var at = 0; at < added.Length; at += width)
        {
            Append(added.AsSpan(at, width));
        }

        DropBefore(start);
        _savedEnd = End;
    }

    private void DropBefore(long sequence)
    {
        var dropped = (int)Math.Max(0, sequence - _start);
        _start += dropped;
        _first += dropped * width;
        Count -= dropped;
    }
}
