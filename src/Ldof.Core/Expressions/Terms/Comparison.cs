namespace Ldof.Core.Expressions.Terms;

/// <summary><c>=</c> and <c>in</c>. Text equals only the same text, but "200" beside a number is a number.</summary>
internal sealed class Membership(Term subject, Term[] choices) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        var x = subject.Evaluate(fields);
        var result = Value.Of(false);
        foreach (var choice in choices)
        {
            var isEqual = AreEqual(x, choice.Evaluate(fields));
            if (isEqual.IsTrue)
            {
                return isEqual;
            }

            result = Value.Worse(result, isEqual);
        }

        return result;
    }

    private static Value AreEqual(Value x, Value y)
    {
        var worse = Value.Worse(x, y);
        if (!worse.Exists)
        {
            return worse;
        }

        if (!x.IsNumber && !y.IsNumber)
        {
            return Value.Of(x.Text.SequenceEqual(y.Text));
        }

        return worse.Kind == ValueKind.Blank ? worse.AsNumber() : Value.Of(x.Number == y.Number);
    }
}

/// <summary>Numbers by size, however written, and other text by its bytes, which also orders ISO dates.</summary>
internal sealed class Ordering(Term left, Term right, bool ifLess, bool ifEqual, bool ifGreater) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        var x = left.Evaluate(fields);
        var y = right.Evaluate(fields);
        var worse = Value.Worse(x.AsNumber(), y.AsNumber());
        if (worse.IsNumber)
        {
            return Verdict(x.Number.CompareTo(y.Number));
        }

        return x.Kind == ValueKind.Text && y.Kind == ValueKind.Text ? Verdict(x.Text.SequenceCompareTo(y.Text)) : worse;
    }

    private Value Verdict(int order) => Value.Of(order switch { < 0 => ifLess, 0 => ifEqual, > 0 => ifGreater });
}
