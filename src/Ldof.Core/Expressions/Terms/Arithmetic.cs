using Ldof.Core.Expressions.Parsing;

namespace Ldof.Core.Expressions.Terms;

/// <summary>A function of one number. An undefined result keeps the argument, for the message.</summary>
internal sealed class Unary(Syntax call, Term argument, Func<double, double> function) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        var x = argument.EvaluateNumber(fields);
        if (!x.IsNumber)
        {
            return x;
        }

        var result = function(x.Number);
        return double.IsFinite(result) ? Value.Of(result) : new Value(ValueKind.Undefined, x.Number) { Source = call };
    }
}

/// <summary>A function of two numbers. An undefined result keeps the second, for the message.</summary>
internal sealed class Binary(Syntax call, Term left, Term right, Func<double, double, double> function) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        var x = left.EvaluateNumber(fields);
        var y = right.EvaluateNumber(fields);
        if (!x.IsNumber || !y.IsNumber)
        {
            return Value.Worse(x, y);
        }

        var result = function(x.Number, y.Number);
        return double.IsFinite(result) ? Value.Of(result) : new Value(ValueKind.Undefined, y.Number) { Source = call };
    }
}

/// <summary>The least or the greatest of several numbers.</summary>
internal sealed class Extreme(Term[] arguments, Func<double, double, double> choose) : Term
{
    public override Value Evaluate(IFieldReader fields)
    {
        var best = arguments[0].EvaluateNumber(fields);
        foreach (var argument in arguments.AsSpan(1))
        {
            var x = argument.EvaluateNumber(fields);
            best = best.IsNumber && x.IsNumber ? Value.Of(choose(best.Number, x.Number)) : Value.Worse(best, x);
        }

        return best;
    }
}
