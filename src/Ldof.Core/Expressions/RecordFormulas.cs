using System.Text;
using Ldof.Core.Expressions.Parsing;
using Ldof.Core.Expressions.Terms;

namespace Ldof.Core.Expressions;

/// <summary>The filter, and the parts of computed features that one record settles. Any thread may call.</summary>
internal sealed class RecordFormulas
{
    private readonly Term? _filter;
    private readonly Term? _category;
    private readonly Term[] _outputs;
    private readonly bool[] _isRequired;

    /// <param name="isRequired">Whether a record is of no use without such an output.</param>
    public RecordFormulas(
        Syntax? filter, List<Syntax> outputs, Syntax? category, Func<Syntax, bool> isRequired, LocalClock clock)
    {
        var filterParts = filter?.Parts().ToList() ?? [];
        var featureParts = filterParts.Concat(outputs.SelectMany(output => output.Parts())).ToList();
        var parts = featureParts.Concat(category?.Parts() ?? []);
        var fields = Formulas.Distinct(parts.Where(part => part.Kind == SyntaxKind.Field));
        var terms = new TermBuilder(fields, clock);
        _filter = filter is null ? null : terms.Build(filter);
        _category = category is null ? null : terms.Build(category);
        _outputs = [.. outputs.Select(terms.Build)];
        _isRequired = [.. outputs.Select(isRequired)];
        Fields = fields.ConvertAll(field => field.Name);
        FilterFields = fields.Count(filterParts.Contains);
        FieldsBeforeCategory = fields.Count(featureParts.Contains);
        OptionalFields = parts.Where(part => part is { Kind: SyntaxKind.Call, Name: "is null" or "coalesce" })
            .SelectMany(call => call.Arguments).Select(argument => argument.Name).ToHashSet();
    }

    /// <summary>The fields that a reader must supply, by slot.</summary>
    public IReadOnlyList<string> Fields { get; }

    /// <summary>How many of the first fields the filter names.</summary>
    public int FilterFields { get; }

    /// <summary>How many of the first fields the filter or a feature names.</summary>
    public int FieldsBeforeCategory { get; }

    /// <summary>The fields that an expression expects to be missing at times.</summary>
    public IReadOnlySet<string> OptionalFields { get; }

    /// <summary>How many numbers a record gives.</summary>
    public int Count => _outputs.Length;

    /// <summary>Whether the filter is true. Only its arithmetic can make the record an error.</summary>
    public bool Keeps(IFieldReader fields, out Rejection? rejection)
    {
        var verdict = _filter is null ? Value.Of(true) : _filter.EvaluateNumber(fields);
        rejection = verdict.Kind == ValueKind.Undefined ? EvaluationErrors.Explain(verdict) : null;
        return verdict.IsTrue;
    }

    /// <summary>Writes finite numbers, and NaN for those that are missing and may be.</summary>
    /// <param name="describeMissing">Says why a slot has no value; null where --missing fills such gaps.</param>
    public Rejection? Evaluate(IFieldReader fields, Span<double> row, Func<int, string>? describeMissing)
    {
        for (var i = 0; i < _outputs.Length; i++)
        {
            var value = _outputs[i].EvaluateNumber(fields);
            row[i] = value.IsNumber ? value.Number : double.NaN;
            if (value.Kind > ValueKind.Missing)
            {
                return EvaluationErrors.Explain(value);
            }

            if (value.Kind == ValueKind.Missing && _isRequired[i] && describeMissing is not null)
            {
                return value.Source is { Kind: SyntaxKind.Field } field
                    ? EvaluationErrors.Missing(describeMissing(SlotOf(field)))
                    : EvaluationErrors.Explain(value);
            }
        }

        return null;
    }

    /// <summary>The value of <c>--new</c> as text; null if the record has none.</summary>
    public string? CategoryOf(IFieldReader fields) =>
        _category is not null && _category.Evaluate(fields) is { Exists: true } value
        && value.AsText(stackalloc byte[Value.NumberBytes]) is { IsEmpty: false } text
            ? Encoding.UTF8.GetString(text)
            : null;

    private int SlotOf(Syntax field) => Fields.Index().First(known => known.Item == field.Name).Index;
}
