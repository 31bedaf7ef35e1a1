using Ldof.Core;
using Ldof.Formats.Json;
using Ldof.Host.Tuning.Profiling;

namespace Ldof.Host.Tuning.Designing;

/// <summary>Monitors for one kind of record, whose measurements form series.</summary>
internal sealed class SeriesDesign(RecordKind kind)
{
    /// <summary>A longer name would fill an alert's sentence.</summary>
    private const int LongestFeatureName = 40;

    private const int MostNamesListed = 30;

    private static readonly string[] CounterEndings = ["_total", "_count", "_sum", "_bucket"];

    private readonly SeriesKey _key = kind.Key is { Fields: not [] } found ? found : SeriesKey.Guess(kind.Events);

    public DetectorPlan ForNamedFeatures() => Plan("named", [], [], [], "It watches the features that you named.");

    public IEnumerable<DetectorPlan> Plans()
    {
        if (kind.MetricName is { } metric)
        {
            return ByMetricName(kind.Measurements, metric);
        }

        var watched = kind.Measurements.FindAll(
            column => Movement.Varies(column, _key.Series) || FieldNames.SoundsLikeFault(column.Name));
        var counters = watched.FindAll(column => Movement.IsCounter(column, column.Name, _key.Series));
        var constant = kind.Measurements.Except(watched).Select(column => column.Name).ToList();
        var name = DetectorPlan.ShortName(kind.Marker?.Texts[0] ?? kind.Measurements[0].Name);
        var remark = constant is [] ? null : $"Left out as constant: {SafeText.List(constant)}.";
        return watched is [] ? [] : [Plan(name, [.. watched.Except(counters)], counters, [], remark)];
    }

    private static bool EndsLikeCounter(string name, string ending) => name.EndsWith(ending, StringComparison.Ordinal);

    /// <summary>Where each record holds one value, only its metric's name can tell a counter.</summary>
    private IEnumerable<DetectorPlan> ByMetricName(List<FieldColumn> value, FieldColumn metric)
    {
        var unmarked = _key.Series.GroupBy(rows => metric.Texts[rows[0]]!)
            .Where(series => !CounterEndings.Any(ending => EndsLikeCounter(series.Key, ending)))
            .ToLookup(series => Movement.IsCounter(value[0], series.Key, series), series => series.Key);
        List<string> tests =
        [
            .. from ending in CounterEndings
               where metric.Values.Any(name => EndsLikeCounter(name, ending))
               select $"{metric.Reference} like '%{ending}'",
        ];
        if (unmarked.Contains(true))
        {
            var names = unmarked[true].Take(MostNamesListed).Select(FieldColumn.Literal);
            tests.Add($"{metric.Reference} in ({string.Join(", ", names)})");
        }

        var isCounter = $"({string.Join(" or ", tests)})";
        if (tests.Count > 0)
        {
            yield return Plan("counters", [], value, [tests is [var only] ? only : isCounter]);
        }

        if (unmarked.Contains(false))
        {
            yield return Plan("gauges", value, [], tests is [] ? [] : [$"not {isCounter}"]);
        }
    }

    private DetectorPlan Plan(
        string name, List<FieldColumn> gauges, List<FieldColumn> counters, List<string> conditions,
        string? remark = null)
    {
        string NameOf(FieldColumn column) => kind.IsOneValue ? "value" : DetectorPlan.ShortName(column.Name);

        List<string> plain = [.. gauges.Select(column => column.Name).Where(path => path.Length <= LongestFeatureName)];
        List<(string, string)> computed =
        [
            .. gauges.Where(column => !plain.Contains(column.Name))
                .Select(column => (NameOf(column), column.Reference)),
            .. counters.Select(column => ($"{NameOf(column)}_per_second", $"rate({column.Reference})")),
        ];
        var key = KeyFields();
        List<string> filter = [.. Filter(conditions, gauges, counters)];
        string?[] why =
        [
            key is [] ? "The records form one series." : $"There is a series for each {SafeText.List(key)}.",
            kind.IsAmongOthers && filter.Count > 0 ? "The filter picks these records from among others." : null,
            counters is [] ? null : "A counter only grows, so its rate is watched.",
            remark,
        ];
        var options = Presets.Monitor(plain) with { KeyFields = key, Compute = DetectorPlan.Computed(computed, plain) };
        return DetectorPlan.On(kind.Events, name, why.OfType<string>(), filter, options);
    }

    /// <summary>With one source or one metric today, its name still belongs in the key.</summary>
    private List<string> KeyFields()
    {
        var columns = kind.Events.Columns;
        var lone = columns.Where(column => column is { IsComplete: true, Values.Count: 1, Shape: FieldShape.Text });
        var fields = _key.Fields is [] ? lone.About(FieldNames.Sources).Take(1) : _key.Fields;
        if (kind.MetricName is { } metric
            && !columns.Exists(label => label.Shape == FieldShape.Label && label.Texts.SequenceEqual(metric.Texts)))
        {
            fields = fields.Prepend(metric).Distinct();
        }

        return [.. fields.Select(column => column.Name)];
    }

    private IEnumerable<string> Filter(List<string> conditions, List<FieldColumn> gauges, List<FieldColumn> counters)
    {
        var marked = kind.Marker is { } marker ? $"{marker.Reference} = {FieldColumn.Literal(marker.Texts[0]!)}" : null;

        // This is true of any number, and of nothing else. One that is sent as text may some day be "NaN".
        var guards =
            from column in gauges.Concat(counters)
            where !column.IsAllNumbers || column.Shape == FieldShape.Text || (kind.IsAmongOthers && marked is null)
            select $"abs({column.Reference}) >= 0";
        return new[] { marked }.OfType<string>().Concat(conditions).Concat(guards);
    }
}
