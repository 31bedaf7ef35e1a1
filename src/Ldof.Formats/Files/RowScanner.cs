namespace Ldof.Formats.Files;

/// <param name="Length">The row's bytes; 0 for what is passed over, such as a blank line.</param>
/// <param name="Consumed">The bytes up to where the next row may start; 0 when more text is needed.</param>
/// <param name="Lines">The line ends among those.</param>
internal readonly record struct RowCut(int Length, int Consumed, int Lines);

/// <summary>Finds where rows end; by default, at each line end.</summary>
internal abstract class RowScanner
{
    /// <summary>Cuts off the row that the text starts with. The LF of a CR LF is left for the caller.</summary>
    /// <param name="text">Not empty.</param>
    /// <param name="isAll">Whether the file ends with this text.</param>
    public virtual RowCut Cut(ReadOnlySpan<byte> text, bool isAll) =>
        CutAt(text, text.IndexOfAny((byte)'\n', (byte)'\r'), isAll, lines: 1);

    /// <summary>Goes on through a row that was too long to keep.</summary>
    /// <returns>Where in this next piece of text it ends, or -1.</returns>
    public virtual int FindEnd(ReadOnlySpan<byte> text) => text.IndexOfAny((byte)'\n', (byte)'\r');

    /// <summary>Throws if the file cannot end here.</summary>
    public virtual void Finish()
    {
    }

    public static int CountLines(ReadOnlySpan<byte> text) =>
        text.Count((byte)'\n') + text.Count((byte)'\r') - text.Count("\r\n"u8);

    /// <summary>False for what is passed over, such as a blank line.</summary>
    protected abstract bool IsRow(ReadOnlySpan<byte> row);

    /// <param name="end">The index of the row's line end, or -1 when the text holds none.</param>
    protected RowCut CutAt(ReadOnlySpan<byte> text, int end, bool isAll, int lines)
    {
        if (end < 0 && !isAll)
        {
            return default;
        }

        var length = end < 0 ? text.Length : end;
        return new RowCut(IsRow(text[..length]) ? length : 0, end < 0 ? length : end + 1, lines);
    }
}

/// <summary>Takes each line that is not blank for a row.</summary>
internal sealed class LineScanner : RowScanner
{
    protected override bool IsRow(ReadOnlySpan<byte> row) => row.ContainsAnyExcept(" \t\u001a"u8);
}
