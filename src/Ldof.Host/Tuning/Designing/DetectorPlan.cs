using Ldof.Core;
using Ldof.Core.Expressions.Parsing;
using Ldof.Formats.Files;
using Ldof.Formats.Json;
using Ldof.Host.Tuning.Profiling;

namespace Ldof.Host.Tuning.Designing;

/// <summary>A detector that <c>tune</c> proposes.</summary>
/// <param name="Why">Whole sentences, for a comment above it.</param>
internal sealed record DetectorPlan(string Name, string Why, DetectorOptions Options)
{
    /// <summary>Has the options read this table's events, of which the conditions pick some.</summary>
    public static DetectorPlan On(
        EventTable table, string name, IEnumerable<string> why, IEnumerable<string> conditions, DetectorOptions options)
    {
        var guards = table.Columns
            .Where(column => column == table.TimeField || options.KeyFields.Contains(column.Name))
            .Where(column => !column.IsComplete && column.Shape != FieldShape.Labels)
            .Where(column => !column.HasEmpties || column == table.TimeField || options.KeyFields.Count == 1)
            .SelectMany(column => column == table.TimeField ? column.Name.Split(',') : [column.Name])
            .Select(name => $"{FieldColumn.ReferenceTo(name)} is not null");
        var where = string.Join(" and ", conditions.Concat(guards));
        return new DetectorPlan(name, string.Join(' ', why), options with
        {
            Unnest = table.Unnest,
            TimeField = table.TimeField?.Name,
            TimeFormat = table.TimeFormat,
            Where = where.Length == 0 ? null : where,
        });
    }

    /// <summary>A name for a detector or a feature, from the last part of a path.</summary>
    public static string ShortName(string path)
    {
        const int Longest = 40;
        var words = FieldRoles.WordsOf(path[(path.LastIndexOf('.') + 1)..]).Where(word => word.All(char.IsAscii));
        var name = string.Join('_', words);
        return name.Length == 0 || ExpressionParser.IsKeyword(name) ? "value" : name[..Math.Min(name.Length, Longest)];
    }

    /// <summary>The names with _2, _3 and so on after those that repeat.</summary>
    public static List<string> Unique(IEnumerable<string> names, IEnumerable<string>? taken = null)
    {
        HashSet<string> used = [.. taken ?? []];
        return [.. names.Select(name =>
            Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? name : $"{name}_{n}").First(used.Add))];
    }

    /// <summary>As <c>--compute</c> takes them.</summary>
    public static List<string> Computed(
        List<(string Name, string Expression)> features, IEnumerable<string>? taken = null)
    {
        var names = Unique(features.Select(feature => feature.Name), taken);
        return [.. names.Zip(features, (name, feature) => $"{name}={feature.Expression}")];
    }
}
