using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>Examines a file of delimited text.</summary>
internal static class TableFile
{
    public static FileForm Examine(Sample sample, FileRequest request)
    {
        var head = DelimiterChoice.Choose(sample, request);
        var (delimiter, first) = (head.Shape.Delimiter, head.FirstRow!.Record);
        var columns = ColumnNames.Of(head);
        var scanner = new TableScanner(delimiter, head.Header?.Record.Value.ToArray(), columns.Count);
        var start = first.Value.Offset - sample.Text.Offset;
        var mostRows = Math.Min(Sample.MostRows, Sample.MostValues / Math.Max(1, columns.Count));
        var rows = RowReader.Split(sample, scanner, mostRows, start, first.Line);
        var fewestCells = Collect(rows, columns, delimiter);
        DecimalChoice.Assign(columns, delimiter, request.DecimalMark);

        // Before choosing, so that a misspelt --label is an error and not a feature.
        _ = ColumnNames.Find(request.Fields, columns, request);
        var notes = NotesOn(head);
        var features = request.ChoosesFeatures
            ? FeatureChoice.Choose(columns, rows.Count, sample, request, notes)
            : request.Options.Features;
        var fields = new EventFields(request.Options with { Features = features });
        var slots = ColumnNames.Find(fields, columns, request);
        var keys = slots[features.Count..(features.Count + request.Options.KeyFields.Count)];

        // With no features named, any column of numbers may become one further on.
        var numeric = features.Count > 0
            ? slots[..features.Count].Select(column => columns[column])
            : columns.Where((column, i) => !keys.Contains(i) && 2 * column.Numbers().Count > column.Values.Count);
        numeric.ToList().ForEach(DecimalChoice.Require);

        var timeColumn = fields.TimeSlot is { } slot ? columns[slots[slot]] : null;
        var time = TimeChoice.ForTimeField(timeColumn, request);
        var table = new Table(delimiter, fewestCells, [.. columns.Select((column, i) => new Column(
            column.Name,
            column.Mark,
            IsKey: keys.Contains(i),
            Dates: TimeChoice.Infer(column) is { } inferred ? column == timeColumn ? time : inferred : null))]);
        return new FileForm(scanner, start, first.Line, fields, time, notes) { Table = (table, slots) };
    }

    /// <returns>The fewest cells that a row must have.</returns>
    private static int Collect(List<RawRecord> rows, List<FieldSample> columns, byte delimiter)
    {
        var cells = new CellSplitter(delimiter);
        foreach (var row in rows)
        {
            cells.Split(row.Value);
            for (var i = 0; i < Math.Min(columns.Count, cells.Count); i++)
            {
                columns[i].Add(cells[i]);
            }
        }

        // Some programs leave off empty cells at the end of a row. Any other short row has lost a cell somewhere,
        // and the rest may have slipped into the wrong columns.
        return columns.FindLastIndex(column => rows.Count - column.Values.Count < Math.Max(2, rows.Count / 10)) + 1;
    }

    private static List<string> NotesOn(TableHead head)
    {
        List<string> notes = [];
        var first = head.Header ?? head.FirstRow!;
        if (head.Header is null)
        {
            notes.Add($"There is no header: the data starts on line {first.Record.Line}, and the columns are "
                + "column1, column2 and so on. --header names a header's line.");
        }
        else if (first != head.Shape.Rows[0])
        {
            notes.Add($"The header is on line {first.Record.Line}, and the lines above it are passed over.");
        }

        if (head.UnitsRow is { Record: var units })
        {
            notes.Add($"Line {units.Line} is taken for units and passed over: {Utf8Text.Quote(units.Value)}.");
        }

        return notes;
    }
}
