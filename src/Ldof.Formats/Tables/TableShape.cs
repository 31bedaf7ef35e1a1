using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>What a table's first lines look like under one delimiter.</summary>
internal sealed class TableShape
{
    private const int RowsToJudgeBy = 200;
    private const int CellsToJudgeBy = 100_000;

    public TableShape(Sample sample, byte delimiter, int firstLine)
    {
        Delimiter = delimiter;
        var (splitter, cells) = (new CellSplitter(delimiter), 0);
        var mostRows = Math.Min(firstLine, Sample.MostRows) + RowsToJudgeBy;
        var records = RowReader.Split(sample, new TableScanner(delimiter), mostRows);
        foreach (var record in records.Where(record => record.Line >= firstLine).Take(RowsToJudgeBy))
        {
            if (cells < CellsToJudgeBy)
            {
                Rows.Add(new SampleRow(record, splitter));
                cells += splitter.Count;
            }
        }

        var numeric = Rows.FindAll(row => row.Count(CellKind.Number) > 0);
        HasNumbers = numeric.Count > 0;
        var candidates = numeric.Exists(row => !row.IsComment) ? numeric.FindAll(row => !row.IsComment)
            : HasNumbers ? numeric
            : [.. Rows.Skip(1)];

        // Of two widths that are as common, the later is the table's and the earlier its preamble's.
        Typical = candidates.GroupBy(row => row.Cells.Length).Reverse().MaxBy(group => group.Count())?.ToList() ?? [];
        Width = Typical.Count > 0 ? Typical[0].Cells.Length : 0;
        UsedWidth = Typical.Count > 0 ? Typical.Max(row => row.UsedWidth) : 0;
    }

    public byte Delimiter { get; }

    public List<SampleRow> Rows { get; } = [];

    public bool HasNumbers { get; }

    /// <summary>The rows that hold numbers and have the most common width.</summary>
    public List<SampleRow> Typical { get; }

    public int Width { get; }

    /// <summary>The width without the columns at the end that are always empty.</summary>
    public int UsedWidth { get; }

    /// <summary>The part of typical cells that are numbers or times. A wrong delimiter leaves scraps of text.</summary>
    public double Tidiness => 1 - ((double)Typical.Sum(row => row.Count(CellKind.Text)) / (Typical.Count * Width));

    /// <summary>Whether values go on to the end. A preamble may be a small table with a delimiter of its own.</summary>
    public bool FillsFile => HasNumbers && Rows[Rows.IndexOf(Typical[0])..] is var rest
        && 2 * rest.Count(row => row.IsComment || row.Count(CellKind.Text) < row.Cells.Length) > rest.Count;

    /// <summary>Whether each row is also one number with a decimal comma, such as 1,05.</summary>
    public bool MayBeOneColumn => Delimiter == ',' && Width == 2
        && Typical.TrueForAll(row => LocalNumbers.TryParse(row.Record.Value, DecimalMark.Comma, out _));

    /// <summary>Whether the first column could be the row names that R writes with no heading.</summary>
    public bool HasRowNames =>
        Typical.DistinctBy(row => Utf8Text.Decode(row.Cells[0])).Count() == Typical.Count
        && Typical.TrueForAll(row =>
            row.Record.Value[0] == '"' || (Delimiter != ',' && !row.Cells[0].Contains((byte)'.')));

    /// <summary>
    /// Whether this splits hardly any row, or splits rows only at the padding after another delimiter.
    /// </summary>
    public bool IsImplausible => Typical.Count == 0 || (Delimiter != CellSplitter.None
        && ((Width == 1 && !IsRagged) || Typical.TrueForAll(row => row.Cells[0] is [.., (byte)',' or (byte)';'])));

    /// <summary>
    /// Whether some row of data is as wide as the first line, though most leave off their empty cells.
    /// </summary>
    private bool IsRagged => Rows[0] is { Cells.Length: > 1, Kinds: [CellKind.Text, ..] } first
        && Rows.Exists(row => row.Cells.Length == first.Cells.Length && row.Kinds[0] == CellKind.Number);

    /// <summary>Whether most typical rows have a value of this kind in the column.</summary>
    public bool Holds(int column, CellKind kind) =>
        Typical.Count(row => row.KindAt(column) == kind) is > 0 and var count
        && count >= Typical.Count(row => row.KindAt(column) == CellKind.Text);
}
