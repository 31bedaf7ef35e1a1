using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>How well a line serves as a table's header, from worst to best.</summary>
internal enum HeaderFit { Misfit, None, RowNames, Comment, Exact }

/// <summary>Finds the header among a table's first lines, and the line where its data starts.</summary>
internal sealed class TableHead
{
    /// <summary>So many data rows in succession show that the preamble is over.</summary>
    private const int Run = 3;

    private static readonly string[] Units =
        ["s", "ms", "bar", "kPa", "psi", "degC", "degF", "Hz", "kW", "V", "mm", "1/min"];

    private readonly FileRequest _request;
    private readonly CellKind[] _kinds;

    public TableHead(TableShape shape, FileRequest request)
    {
        (Shape, _request) = (shape, request);
        _kinds = [.. Enumerable.Range(0, shape.Width).Select(column =>
            shape.Holds(column, CellKind.Number) ? CellKind.Number
            : shape.Holds(column, CellKind.Time) ? CellKind.Time
            : CellKind.Text)];
        Header = request.HeaderLine switch
        {
            null => FindHeader(),
            FileRequest.NoHeader => null,
            _ => shape.Rows[0],
        };
        Fit = Header is null ? HeaderFit.None : FitOf(Header);

        var below = shape.Rows.Skip(Header is null ? 0 : shape.Rows.IndexOf(Header) + 1)
            .SkipWhile(row => row.IsComment && Header is { IsDeclaredHeader: true })
            .ToList();
        UnitsRow = Header is not null && below.Count > 0 && IsUnits(below[0]) ? below[0] : null;
        FirstRow = Header is null ? shape.Typical[0] : below.Find(row => row != UnitsRow);
    }

    public TableShape Shape { get; }

    public SampleRow? Header { get; }

    public HeaderFit Fit { get; }

    /// <summary>The line of units that historians put under the names.</summary>
    public SampleRow? UnitsRow { get; }

    public SampleRow? FirstRow { get; }

    private SampleRow? FindHeader()
    {
        var rows = Shape.Rows;
        var named = rows.Find(row => FitOf(row) != HeaderFit.Misfit && (row.IsDeclaredHeader || HasAllNamed(row)));
        if (named is not null)
        {
            return named;
        }

        if (!Shape.HasNumbers)
        {
            return rows.Find(row => FitOf(row) == HeaderFit.Exact);
        }

        var above = rows.TakeWhile((_, i) => !StartsData(i)).Where(IsNames).ToList();
        if (above.Count == 0)
        {
            return IsNumbering(rows[0]) ? rows[0] : null;
        }

        // The first wins a tie, as words under a header are a bad row. But a narrow table's preamble is as wide as it.
        var fitting = above.FindAll(row => FitOf(row) != HeaderFit.Misfit && (row == above[0] || !IsUnits(row)));
        var ordered = Shape.Width > 2 ? fitting
            : Shape.Width == 2 && !_kinds.Contains(CellKind.Text) ? Enumerable.Reverse(fitting)
            : fitting.FindAll(row => row == fitting[^1] || !IsTitle(row));
        return ordered.MaxBy(row => (FitOf(row), row.Count(CellKind.Text), !SharesCellWithData(row)))
            ?? above.FindLast(row => row.Count(CellKind.Text) > 1 && !row.IsComment);
    }

    /// <summary>A sentence, a "Site: Hull", or a line that a blank one sets apart.</summary>
    private bool IsTitle(SampleRow row) =>
        Array.Exists(row.Cells, cell => cell.AsSpan().Count((byte)' ') > 1 || cell.AsSpan().ContainsAny(":,`"u8))
        || !Shape.Rows.Exists(next => next.Record.Line == row.Record.Line + 1);

    private bool HasAllNamed(SampleRow row) => _request.Fields.Names is { Count: > 0 } names
        && row.Cells.Select(cell => ColumnNames.Tidy(Utf8Text.Decode(cell)))
            .ToHashSet(StringComparer.OrdinalIgnoreCase)
            .IsSupersetOf(names);

    private HeaderFit FitOf(SampleRow row)
    {
        // Either the header or the rows may leave off empty cells at the end.
        if (row.Cells.Length == Shape.Width || (row.UsedWidth >= Shape.UsedWidth
            && Shape.Rows.Exists(other => other != row && other.Cells.Length >= row.UsedWidth)))
        {
            return row.IsComment ? HeaderFit.Comment : HeaderFit.Exact;
        }

        return row.Cells.Length == Shape.Width - 1 && !row.IsComment && Shape.HasRowNames
            ? HeaderFit.RowNames
            : HeaderFit.Misfit;
    }

    /// <summary>One row with a word in it may be preamble, as in "Interval,60".</summary>
    private bool StartsData(int index) =>
        Shape.Rows.Skip(index).Take(Shape.Rows[index].Count(CellKind.Text) == 0 ? 1 : Run).All(IsData);

    private bool IsData(SampleRow row) =>
        Shape.Typical.Contains(row) && !IsNames(row) && 2 * row.Count(CellKind.Empty) <= Math.Max(
            Shape.Width, 2 * Shape.Typical[^1].Count(CellKind.Empty));

    /// <summary>Whether a line has words where the rows have values.</summary>
    private bool IsNames(SampleRow row)
    {
        var (words, numbers) = (row.Count(CellKind.Text), row.Count(CellKind.Number));
        var isPaddedTitle = words == 1 && row.Count(CellKind.Empty) > numbers + 2;
        if (words == 0 || row.Count(CellKind.Time) > 0 || isPaddedTitle)
        {
            return false;
        }

        var columns = Enumerable.Range(0, _kinds.Length).Where(column => row.KindAt(column) == CellKind.Text).ToList();
        return numbers == 0 || columns.Exists(column => _kinds[column] == CellKind.Time)
            || columns.Count(column => _kinds[column] == CellKind.Number) > numbers
            || (columns is [0] && row == Shape.Rows[0] && NamesByNumber(row));
    }

    /// <summary>A word, and then years or wavelengths.</summary>
    private bool NamesByNumber(SampleRow row)
    {
        var numbers = Array.ConvertAll(row.Cells[1..], cell => Numbers.TryParse(cell, out var n) ? n : double.NaN);
        var steps = numbers.Zip(numbers.Skip(1), (first, second) => second - first).ToList();
        return _kinds[0] == CellKind.Number
            ? steps.Count > 1 && steps.TrueForAll(step => step > 0)
            : steps.Count > 0 && steps.TrueForAll(step => step == 1) && numbers[0] is > 1800 and < 2100;
    }

    /// <summary>The header 0,1,2 that pandas gives an array, above rows that look nothing like it.</summary>
    private bool IsNumbering(SampleRow row)
    {
        var cells = row.Cells[(row.KindAt(0) == CellKind.Empty ? 1 : 0)..];
        return cells.Length > 0 && cells.Index().All(cell => Utf8Text.Decode(cell.Item) == $"{cell.Index}")
            && (cells.Length < row.Cells.Length || cells.Length > 3 || (cells.Length > 1 && Shape.Typical.Skip(1)
                .All(typical => Array.TrueForAll(typical.Cells, cell => cell.Contains((byte)'.')))));
    }

    private bool SharesCellWithData(SampleRow row) => Shape.Typical.Exists(typical => typical != row
        && typical.Cells.Zip(row.Cells).Any(pair => pair.First.Length > 0 && pair.First.SequenceEqual(pair.Second)));

    private bool IsUnits(SampleRow row)
    {
        var cells = row.Cells.Select(cell => Utf8Text.Decode(cell)).ToList();
        return row.Count(CellKind.Number) + row.Count(CellKind.Time) == 0 && !SharesCellWithData(row)
            && (cells.Exists(cell => cell is ['[' or '(' or '°' or '%', ..] || Units.Contains(cell))
                || cells.TrueForAll(cell => cell is "" or "-"));
    }
}
