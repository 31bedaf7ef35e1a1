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
        var fields = new EventFields(request.Options with { Features = ColumnNames.Expand(request.Fields, columns) });
        _ = ColumnNames.Find(fields, columns);
        var notes = NotesOn(head);
        if (request.ChoosesFeatures)
        {
            var chosen = FeatureChoice.Choose(columns, rows.Count, sample, request, notes);
            fields = new EventFields(request.Options with { Features = chosen });
        }

        var slots = ColumnNames.Find(fields, columns);
        var keys = slots.AsSpan(fields.FeatureCount, request.Options.KeyFields.Count).ToArray();
        RequireMarks(fields, slots, keys, columns);

        var timeColumn = fields.TimeSlot is { } slot ? columns.ElementAtOrDefault(slots[slot]) : null;
        var time = TimeChoice.ForTimeField(timeColumn, request);
        var table = new Table(delimiter, fewestCells, [.. columns.Select((column, i) => new Column(
            column.Name,
            column.Mark,
            IsKey: keys.Contains(i),
            Dates: TimeChoice.Infer(column) is { } inferred ? column == timeColumn ? time : inferred : null))]);
        return new FileForm(scanner, start, first.Line, fields, time, notes) { Table = (table, slots) };
    }

    /// <summary>No column that is read as numbers may have a mark that could mean two things.</summary>
    private static void RequireMarks(EventFields fields, int[] slots, int[] keys, List<FieldSample> columns)
    {
        // With no features named, any column of numbers may become one further on.
        var others = fields.Layout.Count > 0 || fields.Options.New is not null
            ? slots[fields.FirstFormulaSlot..]
            : Enumerable.Range(0, columns.Count);
        var numeric = others.Where(i => i != ColumnNames.InsideCell && !keys.Contains(i) && columns[i].IsMostlyNumbers);
        foreach (var column in slots[..fields.FeatureCount].Concat(numeric).Where(i => i != ColumnNames.InsideCell))
        {
            DecimalChoice.Require(columns[column]);
        }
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
