using Ldof.Core.Batches;
using Ldof.Core.Expressions;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>What one key's events in one interval add up to so far.</summary>
/// <param name="plain">How many plain features come before the formulas' columns. Each is averaged.</param>
internal sealed class OpenInterval(long start, int plain, IntervalFormulas formulas) : ISavedState
{
    /// <summary>A larger record is not kept for the alert, since every key would hold one.</summary>
    public const int LargestRecord = 16 * 1024;

    private readonly IAccumulator[] _columns = CreateColumns(plain, formulas);
    private byte[] _record = [];
    private EventOrigin _last;
    private bool _isSaved;

    public long Start { get; } = start;

    public long Count { get; private set; }

    /// <summary>Its last record, timed at the start. It is labelled an anomaly if any event is.</summary>
    public EventOrigin Origin => _last;

    /// <summary>What the last record has in the field of <c>--peers</c>.</summary>
    public string? Peers { get; private set; }

    /// <param name="values">One for each column. One that the key has no past for is passed over.</param>
    public void Add(ReadOnlySpan<double> values, in EventOrigin origin, string? peers)
    {
        for (var i = 0; i < _columns.Length; i++)
        {
            if (double.IsFinite(values[i]))
            {
                _columns[i].Add(values[i]);
            }
        }

        Count++;
        Peers = peers;
        Keep(origin);
        _isSaved = false;
    }

    public double? Result(string function, int column) =>
        function == "count" ? Count : _columns[column].Result(function);

    public void Save(StateWriter state, bool whole)
    {
        var isWritten = whole || !_isSaved;
        state.Write(isWritten);
        if (isWritten)
        {
            state.Write(Count);
            state.Write(Peers ?? "");
            _last.Save(state);
            Array.ForEach(_columns, column => column.Save(state, whole));
        }

        _isSaved = true;
    }

    public void Load(StateReader state, int version)
    {
        if (state.ReadFlag())
        {
            Count = state.ReadNumber();
            Peers = state.ReadText() is { Length: > 0 } peers ? peers : null;
            Keep(EventOrigin.Load(state));
            Array.ForEach(_columns, column => column.Load(state, version));
        }

        _isSaved = true;
    }

    private static IAccumulator[] CreateColumns(int plain, IntervalFormulas formulas)
    {
        var columns = new IAccumulator[plain + formulas.Columns.Count];
        for (var i = 0; i < columns.Length; i++)
        {
            columns[i] = (i < plain ? ColumnKind.Totals : formulas.Columns[i - plain].Kind) switch
            {
                ColumnKind.Quantiles => new QuantileSketch(),
                ColumnKind.Distinct => new DistinctCounter(),
                _ => new Totals(),
            };
        }

        return columns;
    }

    /// <summary>Copied, as a file's record is a slice of a buffer that would otherwise stay alive.</summary>
    private void Keep(in EventOrigin origin)
    {
        ArraySegment<byte> copy = default;
        if (origin.Record is { Array: not null, Count: <= LargestRecord and var length })
        {
            _record = _record.Length >= length ? _record : new byte[length + (length / 8)];
            origin.Record.CopyTo(_record);
            copy = new ArraySegment<byte>(_record, 0, length);
        }

        _last = new EventOrigin(origin.Position, Start, copy, _last.IsAnomaly == true ? true : origin.IsAnomaly);
    }
}
