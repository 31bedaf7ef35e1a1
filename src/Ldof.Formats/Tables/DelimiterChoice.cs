using Ldof.Core;
using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>
/// Tries each delimiter on a file's first lines, and keeps the one that makes the best table of them.
/// </summary>
internal static class DelimiterChoice
{
    /// <summary>The earlier wins a tie: cells often hold commas and spaces, and hardly ever tabs.</summary>
    private static readonly byte[] Candidates = [.. "\t;|, "u8, CellSplitter.SpacesAroundTimes, CellSplitter.None];

    public static TableHead Choose(Sample sample, FileRequest request)
    {
        // Excel reads a first line such as sep=; as naming the delimiter.
        var first = sample.Text.AsSpan().TrimStart((byte)'"');
        var hint = first.StartsWith("sep="u8) && first.Length > 5 ? first[4] : (byte?)null;
        var firstLine = Math.Max(request.HeaderLine ?? 1, hint is null ? 1 : 2);
        var given = request.Delimiter ?? hint;

        TableHead? best = null;
        byte[] candidates = given switch
        {
            null => Candidates,
            CellSplitter.Spaces => [CellSplitter.Spaces, CellSplitter.SpacesAroundTimes],
            { } only => [only],
        };
        foreach (var delimiter in candidates)
        {
            var isAbsent = given is null && delimiter != CellSplitter.None
                && !sample.Text.AsSpan().Contains(CellSplitter.ByteOf(delimiter));
            if (isAbsent || best is { Fit: HeaderFit.Exact, Shape.FillsFile: true })
            {
                continue;
            }

            var shape = new TableShape(sample, delimiter, firstLine);
            if (given is null ? !shape.IsImplausible && !SplitsDecimals(shape, request) : shape.Typical.Count > 0)
            {
                var head = new TableHead(shape, request);
                best = best is null || Merit(head).CompareTo(Merit(best)) > 0 ? head : best;
            }
        }

        return Check(best, sample, request);
    }

    /// <summary>The user's word, or the zero in 1,05, tells one column of decimals from two of whole numbers.</summary>
    private static bool SplitsDecimals(TableShape shape, FileRequest request) =>
        shape.MayBeOneColumn && shape.Rows[0].Kinds is not [CellKind.Text, CellKind.Text]
        && (request.DecimalMark == DecimalMark.Comma
            || shape.Typical.Exists(row => row.Cells[1] is [(byte)'0', _, ..]));

    private static (bool, bool, HeaderFit, double) Merit(TableHead head) => (
        head.Shape.FillsFile,
        head.Shape.HasNumbers,
        head.Fit == HeaderFit.Misfit ? HeaderFit.None : head.Fit,
        head.Shape.Tidiness);

    private static TableHead Check(TableHead? head, Sample sample, FileRequest request)
    {
        var isText = sample.Text.AsSpan().TrimEnd((byte)0).Count((byte)0) <= sample.Text.Count / 1000;
        if (!isText && head is not { Fit: HeaderFit.Exact, Shape.Width: > 1, Shape.Typical.Count: > 10 })
        {
            throw new LdofException("It is not text. Export it as CSV or JSON Lines, or name its --encoding.");
        }

        // Until a number has come down a pipe, the lines so far may all be preamble.
        if (head?.FirstRow is null || (!head.Shape.HasNumbers && !sample.IsAll && head.Shape.Rows.Count < 100))
        {
            throw UndecidedException.NoRows(sample);
        }

        if (head.Shape.Width > CellSplitter.MostCells)
        {
            throw new LdofException($"It has more than {CellSplitter.MostCells} columns. Export fewer.");
        }

        if (head is { Fit: HeaderFit.Misfit, Header: { } header } && request.HeaderLine is null)
        {
            throw new UndecidedException(
                $"Line {header.Record.Line} names {header.UsedWidth} columns, but most rows have {head.Shape.Width}. "
                + "Set --delimiter, or --header with the header's line number or none. "
                + "Cells that hold the delimiter, such as 1,5 among commas, need quotes.");
        }

        return head;
    }
}
