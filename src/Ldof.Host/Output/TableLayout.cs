using Spectre.Console;

namespace Ldof.Host.Output;

/// <summary>Where not all columns fit, the least important are left out first.</summary>
internal enum Importance
{
    Essential,
    High,
    Medium,

    /// <summary>Also left out to keep the first rows from wrapping.</summary>
    Low,
}

/// <summary>One value of a row, which also describes its column.</summary>
/// <param name="Text">Safe for a terminal.</param>
/// <param name="LeastWidth">Leaves room for the rows to come.</param>
internal sealed record Cell(string Title, string Text, int LeastWidth)
{
    /// <summary>Makes the cell a number, and writes it shorter if it is too long for its column.</summary>
    public Func<int, string>? Shorten { get; init; }

    /// <summary>A column of text takes the width that is left, and wraps.</summary>
    public bool IsElastic { get; init; }

    public Importance Importance { get; init; }
}

/// <summary>
/// Columns that fit 80 characters. They are laid out once, from the first rows, and then stand still.
/// </summary>
internal sealed class TableLayout
{
    private const int Width = 80;
    private const int Gap = 2;

    /// <summary>Stops one odd value among the first rows from taking the others' room.</summary>
    private const int WidestNumber = 20;

    private readonly Cell[] _columns;
    private readonly int[] _widths;

    /// <param name="first">Rows with the same columns.</param>
    public TableLayout(IReadOnlyList<Cell[]> first)
    {
        _columns = first[0];
        int[] wanted = [.. _columns.Select((_, i) => first.Max(row => row[i].Text.GetCellWidth()))];
        _widths = [.. _columns.Select((column, i) => Math.Max(
            Math.Max(column.Title.Length, column.LeastWidth),
            column.IsElastic ? 0 : Math.Min(wanted[i], WidestNumber)))];
        var wrapped = _columns.Index().Where(each => each.Item.IsElastic)
            .Sum(each => Math.Max(0, wanted[each.Index] - _widths[each.Index]));
        foreach (var (i, column) in _columns.Index().OrderByDescending(each => (each.Item.Importance, each.Index)))
        {
            if (column.Importance != Importance.Essential
                && Spare < (column.Importance == Importance.Low ? wrapped : 0))
            {
                _widths[i] = 0;
            }
        }

        // First to those that need it now, and then evenly, for the rows to come.
        Widen(i => _widths[i] < wanted[i]);
        Widen(i => _widths[i] < Width / 4 || i == _columns.Length - 1);
    }

    public string Header => Lines([[.. _columns.Select(column => column with { Text = column.Title })]]);

    private int Spare => Width + Gap - _widths.Where(width => width > 0).Sum(width => width + Gap);

    public bool Takes(Cell[] row) => row.Select(cell => cell.Title).SequenceEqual(_columns.Select(cell => cell.Title));

    /// <summary>Each row on as many lines as its longest cell needs.</summary>
    public string Lines(IEnumerable<Cell[]> rows)
    {
        var grid = new Grid();
        List<int> shown = [.. Enumerable.Range(0, _columns.Length).Where(i => _widths[i] > 0)];
        shown.ForEach(i => grid.AddColumn(new GridColumn
        {
            Width = _widths[i],
            Padding = new Padding(0, 0, i == shown[^1] ? 0 : Gap, 0),
            Alignment = _columns[i].Shorten is null ? Justify.Left : Justify.Right,
        }));
        foreach (var row in rows)
        {
            grid.AddRow([.. shown.Select(i => new Text(Fit(row[i], _widths[i])))]);
        }

        return string.Join('\n', Wrapping.Lines(grid, Width - Math.Min(0, Spare)));
    }

    private static string Fit(Cell cell, int width) =>
        cell.Shorten is not null && cell.Text.Length > width ? cell.Shorten(width) : cell.Text;

    private void Widen(Func<int, bool> wantsMore)
    {
        var elastic = Enumerable.Range(0, _columns.Length).Where(i => _columns[i].IsElastic && _widths[i] > 0);
        while (Spare > 0 && elastic.Where(wantsMore).ToList() is { Count: > 0 } narrow)
        {
            _widths[narrow.MinBy(i => _widths[i])]++;
        }
    }
}
