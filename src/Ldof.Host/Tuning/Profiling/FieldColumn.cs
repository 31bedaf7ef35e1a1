using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using Ldof.Core;
using Ldof.Core.Expressions.Parsing;
using Ldof.Core.Expressions.Terms;
using Ldof.Formats.Events;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Host.Tuning.Profiling;

/// <summary>What one field holds in each event of a sample.</summary>
/// <param name="texts">Null where it is missing.</param>
internal sealed class FieldColumn(string name, FieldShape shape, string?[] texts)
{
    private const int MostColumns = 500;
    private const int MostCells = 4_000_000;

    private static readonly HashSet<string> HttpStatuses =
        [.. Enum.GetValues<HttpStatusCode>().Select(code => $"{(int)code}"), "444", "499"];

    public string Name => name;

    /// <summary>Its name as an expression has it.</summary>
    public string Reference => ReferenceTo(name);

    public FieldShape Shape => shape;

    public string?[] Texts => texts;

    /// <summary>NaN where it is no number.</summary>
    public double[] Numbers => field ??= Array.ConvertAll(
        texts, text => text is null or "true" or "false" ? double.NaN : Constant.NumberIn(text));

    public IReadOnlySet<string> Values => field ??= texts.OfType<string>().ToHashSet();

    public int Present { get; } = texts.Count(text => text is not null);

    /// <summary>Whether some records have it as empty text, which can be a part of a key.</summary>
    public bool HasEmpties { get; init; }

    public bool IsComplete => Present == texts.Length;

    public bool IsAllNumbers => Array.TrueForAll(Numbers, double.IsFinite);

    public bool IsNumeric => shape <= FieldShape.Text && 2 * Numbers.Count(double.IsFinite) > Present;

    public bool IsWhole => Numbers.All(number => double.IsNaN(number) || double.IsInteger(number));

    /// <summary>Whether each value is a number or marks a gap, so that an aggregate can take them all.</summary>
    public bool IsNumbersOrGaps => texts.Zip(Numbers).All(each =>
        each.First is null || double.IsFinite(each.Second) || Words.IsMissing(Encoding.UTF8.GetBytes(each.First)));

    /// <summary>By its values, whatever it is called. A few round numbers may be a measurement too.</summary>
    public bool IsHttpStatus => Values.Contains("200") && Values.All(HttpStatuses.Contains)
        && (Values.Count(value => !value.EndsWith("00", StringComparison.Ordinal)) > 1
            || FieldNames.SubjectOf(name) is "response" or "resp" or "result" or "rc");

    public static string ReferenceTo(string field) => new Syntax(SyntaxKind.Field, field, 0).ToString();

    public static string Literal(string text) => new Syntax(SyntaxKind.Text, text, 0).ToString();

    /// <summary>Spreads records out into a column for each field, and a row for each event.</summary>
    /// <param name="sources">For each row, its record.</param>
    public static List<FieldColumn> AllIn(
        IEnumerable<RawRecord> records, EventFields fields, out List<RawRecord> sources)
    {
        OrderedDictionary<string, (FieldShape Shape, List<string?> Texts)> columns = [];
        List<RawRecord> rows = sources = [];
        HashSet<string> withEmpties = [];
        var events =
            from record in records
            where record.Value is [(byte)'{', ..]
            from leaves in JsonLeaves.OfEvents(ConnectDecimals.Decode(record.Value), MostCells, fields)
            select (record, leaves.Concat(record.Headers?.Select(header => new JsonLeaf(
                EventFields.HeaderPrefix + header.Name, header.Value ?? [], FieldShape.Text, Element: 0)) ?? []));
        foreach (var (record, leaves) in events.TakeWhile(_ => (long)rows.Count * columns.Count < MostCells))
        {
            rows.Add(record);

            // A name with a star would be taken for a pattern.
            foreach (var (path, text, shape, _) in leaves.Where(leaf => leaf.Text.Length <= Limits.KeyBytes
                && !string.IsNullOrWhiteSpace(leaf.Path) && !leaf.Path.Contains('*')))
            {
                if (text.Length == 0)
                {
                    withEmpties.UnionWith(shape == FieldShape.Text && columns.Count < MostColumns ? [path] : []);
                }
                else if (columns.TryGetValue(path, out var column)
                    || (columns.Count < MostColumns && columns.TryAdd(path, column = (shape, []))))
                {
                    CollectionsMarshal.SetCount(column.Texts, rows.Count);
                    column.Texts[^1] = Utf8Text.Decode(text);
                }
            }
        }

        return [.. columns.Select(each => new FieldColumn(
            each.Key, each.Value.Shape, [.. each.Value.Texts, .. new string?[rows.Count - each.Value.Texts.Count]])
        {
            HasEmpties = withEmpties.Contains(each.Key),
        })];
    }

    public FieldColumn At(int[] rows) =>
        new(name, shape, Array.ConvertAll(rows, row => texts[row])) { HasEmpties = HasEmpties };
}
