using System.Globalization;
using System.Text;
using Ldof.Core.Expressions;
using Ldof.Core.Expressions.Terms;

namespace Ldof.Core.Tests.Expressions;

/// <summary>A record of numbers and strings, in which "NA" marks a gap.</summary>
internal sealed class TestFields(RecordFormulas formulas, Dictionary<string, object> record) : IFieldReader
{
    private readonly (ValueKind Kind, double Number, byte[] Text)[] _values =
        [.. formulas.Fields.Select(name => Describe(record.GetValueOrDefault(name)))];

    public long? Time { get; init; }

    public Value Read(int slot) => new(_values[slot].Kind, _values[slot].Number, _values[slot].Text);

    private static (ValueKind, double, byte[]) Describe(object? value)
    {
        var text = Convert.ToString(value, CultureInfo.InvariantCulture)!;
        var kind = value switch
        {
            null => ValueKind.Missing,
            "NA" => ValueKind.Blank,
            string => ValueKind.Text,
            _ => ValueKind.Number,
        };
        return (kind, Constant.NumberIn(text), Encoding.UTF8.GetBytes(text));
    }
}
