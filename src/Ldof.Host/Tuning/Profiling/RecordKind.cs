using Ldof.Core;
using Ldof.Formats.Json;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>Measurements that come together, and the events that hold them.</summary>
internal sealed class RecordKind
{
    public RecordKind(EventTable all, IReadOnlyList<string> fields, DetectorOptions given)
    {
        var own = all.Columns.FindAll(column => fields.Contains(column.Name));
        Events = all.Where(row => own is [] || own.Exists(column => column.Texts[row] is not null));
        Measurements = Events.Columns.FindAll(column => fields.Contains(column.Name));
        IsAmongOthers = Events.Count < all.Count;
        Key = given.KeyFields.Count > 0
            ? new SeriesKey(Events, Events.Columns.FindAll(column => given.KeyFields.Contains(column.Name)))
            : SeriesKey.Find(Events);
        Marker = Events.Columns.Zip(all.Columns)
            .Where(pair => IsAmongOthers && !IsOneValue && pair.First is { IsComplete: true, Values.Count: 1 }
                && pair.Second.Texts.Count(text => text == pair.First.Texts[0]) == Events.Count)
            .Select(pair => pair.First)
            .About(FieldNames.Kinds)
            .FirstOrDefault();
    }

    public EventTable Events { get; }

    public List<FieldColumn> Measurements { get; }

    public bool IsAmongOthers { get; }

    /// <summary>The key that the user gave, or else the one that gives steady series, if any does.</summary>
    public SeriesKey? Key { get; }

    /// <summary>The field whose one value marks just these events, as Telegraf's name does.</summary>
    public FieldColumn? Marker { get; }

    /// <summary>Whether an event is just a value, of a metric that another field names.</summary>
    public bool IsOneValue =>
        Measurements is [var only] && FieldNames.SubjectOf(only.Name) is "value" or "double" or "int";

    /// <summary>That field. An outer name, as of OTLP's scope, says less than the innermost.</summary>
    public FieldColumn? MetricName => Events.Columns
        .Where(column => IsOneValue && column is { IsComplete: true, IsNumeric: false })
        .About(FieldNames.Kinds)
        .MaxBy(column => (column.Values.Count, column.Shape != FieldShape.Label, column.Name.Length));

    /// <summary>Commonest first.</summary>
    public static IEnumerable<RecordKind> AllIn(EventTable table, DetectorOptions given)
    {
        List<List<FieldColumn>> groups = [];
        foreach (var column in table.Measurements().OrderByDescending(column => column.Present))
        {
            if (groups.Find(group => ComeTogether(group[0], column)) is { } group)
            {
                group.Add(column);
            }
            else
            {
                groups.Add([column]);
            }
        }

        return groups.Select(group => new RecordKind(table, group.ConvertAll(column => column.Name), given));
    }

    private static bool ComeTogether(FieldColumn a, FieldColumn b) =>
        a.Texts.Zip(b.Texts).Count(pair => (pair.First is null) != (pair.Second is null)) <= 0.05 * a.Present;
}
