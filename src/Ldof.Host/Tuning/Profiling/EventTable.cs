using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Json;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>A sample's events as columns, in the order of their times.</summary>
/// <param name="TimeField">Null where the times are Kafka's, or where there are none.</param>
/// <param name="Times">UTC ticks for each row; empty if there are none.</param>
internal sealed record EventTable(List<FieldColumn> Columns, int Count, FieldColumn? TimeField, long[] Times)
{
    private const int MostArrayDepth = 6;

    public IReadOnlyList<string> Unnest { get; init; } = [];

    public string? TimeFormat { get; init; }

    /// <summary>Fields that the user has given another part than that of a feature.</summary>
    public Func<string, bool> IsTaken { get; init; } = _ => false;

    /// <summary>Whether the records hold an array of numbers that is always there, and of one length.</summary>
    public bool HasVectors { get; init; }

    /// <summary>The columns of numbers that are no ids, codes, labels or times.</summary>
    public List<FieldColumn> Measurements() => Columns.FindAll(column =>
        column.IsNumeric && column.Name != TimeField?.Name && !IsTaken(column.Name)
        && !column.IsHttpStatus && FieldNames.RoleOf(column.Name, column.IsWhole) is null
        && !FieldRoles.WordsOf(column.Name).Intersect(["unix", "epoch", "msec", "ts", "version"]).Any());

    /// <summary>
    /// The records themselves if they hold measurements, and else a table for each innermost array that does.
    /// </summary>
    public static List<EventTable> Of(IReadOnlyList<RawRecord> records, DetectorOptions given) =>
        Descend(records, given, [.. given.Unnest.OrderBy(path => path.Length)]);

    public EventTable At(IEnumerable<int> rows)
    {
        int[] kept = [.. rows];
        var columns = Columns.ConvertAll(column => column.At(kept));
        return this with
        {
            Columns = columns,
            Count = kept.Length,
            TimeField = columns.Find(column => column.Name == TimeField?.Name),
            Times = Times is [] ? [] : Array.ConvertAll(kept, row => Times[row]),
        };
    }

    public EventTable Where(Func<int, bool> keeps) => At(Enumerable.Range(0, Count).Where(keeps));

    private static List<EventTable> Descend(
        IReadOnlyList<RawRecord> records, DetectorOptions given, List<string> unnest)
    {
        var fields = new EventFields(given with { Unnest = unnest });
        var columns = FieldColumn.AllIn(records, fields, out var sources);
        var arrays = columns.FindAll(column => column.Shape >= FieldShape.Numbers);
        var table = InTimeOrder([.. columns.Except(arrays)], sources, fields) with
        {
            Unnest = unnest,
            HasVectors = arrays.Exists(array => array is { Shape: FieldShape.Numbers, Values.Count: 1 }
                && array.Present >= 0.97 * sources.Count),
        };
        if (HasVariety(table) || given is not { Unnest: [], Features: [] } || unnest.Count == MostArrayDepth)
        {
            return [table];
        }

        var inner = arrays.Where(array => array.Shape == FieldShape.Objects)
            .Select(array => array.Name)
            .Order(StringComparer.Ordinal)
            .Where(path => unnest is [] || EventFields.IsInside(path, unnest[^1]))
            .Take(MostArrayDepth)
            .SelectMany(path => Descend(records, given, [.. unnest, path]))
            .Where(HasVariety)
            .ToList();
        return inner is [] ? [table] : inner;
    }

    private static bool HasVariety(EventTable table) => table.Measurements().Exists(column => column.Values.Count > 1);

    private static EventTable InTimeOrder(List<FieldColumn> columns, List<RawRecord> sources, EventFields fields)
    {
        var (field, format, times) = TimeFinder.Find(columns, sources, fields.Options);
        var table = new EventTable(columns, sources.Count, field, [])
        {
            TimeFormat = format,
            IsTaken = name => fields.RoleOf(name) is not null,
        };
        if (times is null)
        {
            return table;
        }

        // A row without a time stays, beside the one before it, so that the gap in its column is seen.
        var filled = new long[times.Length];
        for (var row = 0; row < times.Length; row++)
        {
            filled[row] = times[row] ?? (row > 0 ? filled[row - 1] : times.First(time => time is not null)!.Value);
        }

        return (table with { Times = filled }).At(Enumerable.Range(0, filled.Length).OrderBy(row => filled[row]));
    }
}
