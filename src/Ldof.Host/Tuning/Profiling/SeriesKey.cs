using Ldof.Formats.Json;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>Fields that split events into series, and how the events then fall.</summary>
internal sealed class SeriesKey
{
    private const int MostCandidates = 6;
    private const int RowsToJudgeBy = 20_000;

    /// <summary>Of random arrivals, about a third come so close to the usual gap.</summary>
    private const double SteadyShare = 0.8;

    private readonly long[] _times;

    public SeriesKey(EventTable table, List<FieldColumn> fields, int mostRows = RowsToJudgeBy)
    {
        Fields = fields;
        _times = table.Times;
        var rows = Enumerable.Range(0, Math.Min(table.Count, mostRows));
        string KeyAt(int row) => string.Join('\0', fields.Select(field => field.Texts[row]));
        Series = [.. rows.GroupBy(KeyAt, (_, all) => WithoutRepeats([.. all]))];
        IsSteady = HasSteadyPace();
    }

    public List<FieldColumn> Fields { get; }

    /// <summary>The rows of each series, in order.</summary>
    public List<int[]> Series { get; }

    /// <summary>Whether each series comes at a steady pace, as metrics do and events do not.</summary>
    public bool IsSteady { get; }

    /// <summary>Whether the series overlap in time. A lasting state splits one into parts that do not.</summary>
    private bool AreSideBySide => Series.Average(rows => (double)(_times[rows[^1]] - _times[rows[0]]))
        >= (_times[Series.Max(rows => rows[^1])] - _times[0]) / 2.0;

    /// <summary>The fewest fields that give the most steady series; null if no fields give any.</summary>
    public static SeriesKey? Find(EventTable table)
    {
        var labels = table.Columns.FindAll(column => column.Shape == FieldShape.Labels);
        var possible = table.Columns.FindAll(column => MayBeKey(column, table));
        var named = possible.About([.. FieldNames.Kinds, .. FieldNames.Sources]);
        List<FieldColumn> candidates =
            [.. named.Union(possible.OrderBy(column => column.Values.Count)).Take(MostCandidates)];
        return (labels.Exists(column => column.IsComplete) ? Best(table, labels, candidates) : null)
            ?? Best(table, [], candidates);
    }

    /// <summary>With no pace to go by: a field that sounds like a source, or whose few values take turns.</summary>
    public static SeriesKey Guess(EventTable table)
    {
        var possible = table.Columns.FindAll(column => MayBeKey(column, table));
        var few = possible.Where(column => column.Values.Count <= table.Count / 10
            && column.Texts.Zip(column.Texts.Skip(1)).Count(pair => pair.First != pair.Second) >= table.Count / 3);
        return new SeriesKey(table, [.. possible.About(FieldNames.Sources).Concat(few).Take(1)]);
    }

    private static bool MayBeKey(FieldColumn column, EventTable table) =>
        column.Shape <= FieldShape.Text && column != table.TimeField
        && (column.HasEmpties || (column.Present >= 0.9 * table.Count && column.Values.Count > 1))
        && column.Values.Count <= table.Count / 2
        && (!column.IsNumeric || FieldNames.RoleOf(column.Name, column.IsWhole) == "an id"
            || (column.IsWhole && FieldNames.Sources.Contains(FieldNames.SubjectOf(column.Name))));

    private static SeriesKey? Best(EventTable table, List<FieldColumn> always, List<FieldColumn> candidates) =>
        Enumerable.Range(0, 1 << candidates.Count)
            .Select(chosen => new SeriesKey(table, [.. candidates.Where((_, i) => (chosen >> i & 1) == 1), .. always]))
            .Where(key => key.IsSteady)
            .MinBy(key => (key.AreSideBySide ? -key.Series.Count : 0, key.Fields.Count));

    private static long Median(List<long> values) => values.Order().ElementAt(values.Count / 2);

    /// <summary>Two or three scrapers each send a series with the same times. The first of each counts.</summary>
    private int[] WithoutRepeats(int[] rows)
    {
        var moments = rows.GroupBy(row => _times[row]).ToList();
        var areRepeated = moments.Count > 5 && moments.CountBy(moment => moment.Count())
            .Any(each => each.Key is 2 or 3 && each.Value >= SteadyShare * moments.Count);
        return areRepeated ? [.. moments.Select(moment => moment.First())] : rows;
    }

    private bool HasSteadyPace()
    {
        const int EnoughGaps = 5;
        var gaps = Series.ConvertAll(
            rows => rows.Skip(1).Zip(rows, (next, last) => _times[next] - _times[last]).ToList());
        List<long> all = [.. gaps.SelectMany(each => each)];
        if (all.Count < Series.Count)
        {
            return false;
        }

        var overall = Median(all);

        // Each series counts alike, or a category that is nearly always the same would pass for a key.
        return SteadyShare <= gaps.Where(own => own.Count > 0).Average(own =>
        {
            var usual = own.Count >= EnoughGaps ? Median(own) : overall;
            return (double)own.Count(gap => gap > 0.6 * usual && gap < 1.4 * usual) / own.Count;
        });
    }
}
