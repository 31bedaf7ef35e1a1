using System.Globalization;
using System.Text;
using Ldof.Core.Expressions.Parsing;

namespace Ldof.Core.Expressions.Terms;

/// <summary>A part of an expression, ready to run. It keeps no state, so threads can share it.</summary>
internal abstract class Term
{
    public abstract Value Evaluate(IFieldReader fields);

    public Value EvaluateNumber(IFieldReader fields) => Evaluate(fields).AsNumber();
}

internal sealed class Constant(Syntax literal) : Term
{
    private readonly ValueKind _kind = literal.Kind == SyntaxKind.Number ? ValueKind.Number : ValueKind.Text;
    private readonly double _number = NumberIn(literal.Name);
    private readonly byte[] _text = Encoding.UTF8.GetBytes(literal.Name);

    /// <summary>NaN for text that is no finite number.</summary>
    public static double NumberIn(string text)
    {
        if (bool.TryParse(text, out var truth))
        {
            return truth ? 1 : 0;
        }

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : double.NaN;
    }

    public override Value Evaluate(IFieldReader fields) => new(_kind, _number, _text) { Source = literal };
}

/// <summary>A field of the record, or a part of the expression that an earlier stage has worked out.</summary>
internal sealed class Slot(Syntax source, int slot) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        // Part by part: 'with' would load the whole value at once, which stalls on the narrow stores that wrote it.
        var value = fields.Read(slot);
        return new Value(value.Kind, value.Number, value.Text) { Source = source };
    }
}

internal sealed class LocalTime(Syntax call, LocalClock clock, Func<DateTime, int> part) : Term
{
    public override Value Evaluate(IFieldReader fields) => fields.Time is { } time
        ? Value.Of(part(new DateTime(clock.ToLocal(time))))
        : Value.Missing with { Source = call };
}
