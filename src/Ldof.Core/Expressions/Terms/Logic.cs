namespace Ldof.Core.Expressions.Terms;

/// <summary>
/// <c>or</c>, which a true side decides, or <c>and</c>, which a false side decides. As in SQL, the other side then
/// needs no value, so <c>b != 0 and a / b > 1</c> is safe.
/// </summary>
internal sealed class Connective(Term left, Term right, bool decidedBy) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        var x = left.EvaluateNumber(fields);
        if (Decides(x))
        {
            return Value.Of(decidedBy);
        }

        var y = right.EvaluateNumber(fields);
        if (Decides(y))
        {
            return Value.Of(decidedBy);
        }

        return x.IsNumber && y.IsNumber ? Value.Of(!decidedBy) : Value.Worse(x, y);
    }

    private bool Decides(Value side) => side.IsNumber && side.IsTrue == decidedBy;
}

internal sealed class Choice(Term condition, Term then, Term otherwise) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        var test = condition.EvaluateNumber(fields);
        return test.IsNumber ? (test.IsTrue ? then : otherwise).Evaluate(fields) : test;
    }
}

internal sealed class IsNull(Term argument) : Term
{
    public static bool Holds(Value value) => value.Kind is ValueKind.Blank or ValueKind.Missing or ValueKind.NoPast;

    public override Value Evaluate(IFieldReader fields)
    {
        var value = argument.Evaluate(fields);
        return value.Exists || Holds(value) ? Value.Of(Holds(value)) : value;
    }
}

internal sealed class Coalesce(Term[] choices) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        foreach (var choice in choices.AsSpan(..^1))
        {
            var value = choice.Evaluate(fields);
            if (!IsNull.Holds(value))
            {
                return value;
            }
        }

        return choices[^1].Evaluate(fields);
    }
}
