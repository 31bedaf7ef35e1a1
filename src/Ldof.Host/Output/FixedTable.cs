using System.Text;
using static Ldof.Host.Output.Wrapping;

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
internal sealed class FixedTable
{
    private const int Width = 80;
    private const string Gap = "  ";

    /// <summary>Stops one odd value among the first rows from taking the others' room.</summary>
    private const int WidestNumber = 20;

    private readonly Cell[] _columns;
    private readonly int[] _widths;

    /// <param name="first">Rows with the same columns.</param>
    public FixedTable(IReadOnlyList<Cell[]> first)
    {
        _columns = first[0];
        int[] wanted = [.. _columns.Select((_, i) => first.Max(row => WidthOf(row[i].Text)))];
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

    public string Header => Lines([.. _columns.Select(column => column with { Text = column.Title })]).TrimEnd('\n');

    private int Spare => Width + Gap.Length - _widths.Where(width => width > 0).Sum(width => width + Gap.Length);

    public bool Takes(Cell[] row) => row.Select(cell => cell.Title).SequenceEqual(_columns.Select(cell => cell.Title));

    /// <summary>A row, on as many lines as its longest cell needs.</summary>
    public string Lines(Cell[] row)
    {
        var cells = row.Zip(_widths).Where(each => each.Second > 0)
            .Select(each => (Parts: Fit(each.First, each.Second), Width: each.Second))
            .ToList();
        var text = new StringBuilder();
        for (var line = 0; line < cells.Max(cell => cell.Parts.Count); line++)
        {
            var parts = cells.Select(cell => Pad(cell.Parts.ElementAtOrDefault(line) ?? "", cell.Width));
            text.Append(string.Join(Gap, parts).TrimEnd()).Append('\n');
        }

        return text.ToString();
    }

    private static string Pad(string text, int width) => text + new string(' ', Math.Max(0, width - WidthOf(text)));

    private static List<string> Fit(Cell cell, int width)
    {
        if (cell.Shorten is null)
        {
            return Wrap(cell.Text, width);
        }

        return Wrap(cell.Text.Length > width ? cell.Shorten(width) : cell.Text, width)
            .ConvertAll(part => part.PadLeft(width));
    }

    private void Widen(Func<int, bool> wantsMore)
    {
        var elastic = Enumerable.Range(0, _columns.Length).Where(i => _columns[i].IsElastic && _widths[i] > 0);
        while (Spare > 0 && elastic.Where(wantsMore).ToList() is { Count: > 0 } narrow)
        {
            _widths[narrow.MinBy(i => _widths[i])]++;
        }
    }
}
