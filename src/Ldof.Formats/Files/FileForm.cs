using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Json;
using Ldof.Formats.Tables;
using Ldof.Formats.Values;

namespace Ldof.Formats.Files;

/// <summary>What a sample shows one detector about reading its file.</summary>
/// <param name="Start">The bytes before the first row.</param>
/// <param name="Line">The number of the line after those.</param>
internal sealed record FileForm(
    RowScanner Scanner, int Start, long Line, EventFields Fields, TimeFormat Time, IReadOnlyList<string> Notes)
{
    /// <summary>With the column of each slot; null for JSON.</summary>
    public (Table Shape, int[] Columns)? Table { get; init; }

    public IEnumerable<string> NamedNotes =>
        Fields.Options.Name is { } name ? Notes.Select(note => $"{name}: {note}") : Notes;

    /// <summary>How to make a decoder that reads a row once for all these detectors.</summary>
    public static Func<IRecordDecoder> Decoders(List<FileForm> forms)
    {
        if (forms.DistinctBy(form => (form.Start, form.Table?.Shape.Delimiter)).Count() > 1)
        {
            throw new UsageException(
                "The detectors' fields are named on different lines. Name the header's with --header, or run one "
                + "with --detector.");
        }

        if (forms[0].Table is not { Shape.Delimiter: var delimiter })
        {
            return new JsonDecoderFactory(forms.ConvertAll(form => (form.Fields, form.Time))).Create;
        }

        return () =>
        {
            var row = new TableRow(delimiter);
            return new RecordDecoder([.. forms.Select(form => form.TableDecoderOn(row))]);
        };
    }

    private EventDecoder TableDecoderOn(TableRow row)
    {
        var (table, columns) = Table!.Value;
        return Fields.UnnestSlots.Length > 0 || columns.Contains(ColumnNames.InsideCell)
            ? new JsonDecoder(new TableRowAsJson(table, new PathTree([Fields])), firstSlot: 0, Fields, Time)
            : new TableDecoder(row, table, Fields, columns, Time);
    }
}
