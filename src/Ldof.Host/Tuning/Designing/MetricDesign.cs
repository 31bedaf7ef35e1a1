using Ldof.Core;
using Ldof.Formats.Sources;
using Ldof.Host.Tuning.Profiling;

namespace Ldof.Host.Tuning.Designing;

/// <summary>The monitor for a metric format, which leaves only its unmarked counters to guess.</summary>
internal static class MetricDesign
{
    private const int MostNamesListed = 50;

    /// <summary>With fewer steps than this, a gauge may well have done nothing but rise.</summary>
    private const int FewSteps = 30;

    public static DetectorPlan Plan(EventTable table, RecordSample sample)
    {
        var isUntyped = sample.Format == RecordFormats.Influx
            || (sample.Format == RecordFormats.Prometheus && PrometheusReader.IsJson(sample.Records[0].Value));
        const string Why = "Each metric and set of labels is a series, and a counter is watched as its rate.";
        FieldColumn? Column(string name) => table.Columns.Find(column => column.Name == name);
        if (!isUntyped || table.Times is []
            || (Column("name"), Column("type"), Column("value")) is not ({ } name, { } type, { } value))
        {
            return new DetectorPlan("metrics", Why, Presets.Monitor());
        }

        var key = new SeriesKey(table, [name, .. new[] { Column("labels") }.OfType<FieldColumn>()], table.Count);
        var counters = key.Series.Where(rows => type.Texts[rows[0]] == "gauge" && rows.Length > FewSteps)
            .GroupBy(rows => name.Texts[rows[0]] ?? "")
            .Where(series => !FieldNames.SoundsLikeLevel(series.Key) && Movement.IsCounter(value, series.Key, series))
            .Select(series => FieldColumn.Literal(series.Key))
            .Take(MostNamesListed)
            .ToList();
        return counters is []
            ? new DetectorPlan("metrics", Why, Presets.Monitor())
            : new DetectorPlan(
                "metrics",
                $"{Why} The records do not mark those named here as counters, but they only grow.",
                Presets.Monitor() with
                {
                    Compute = [$"value=if(name in ({string.Join(", ", counters)}), rate(value), value)"],
                });
    }
}
