using Ldof.Core.Expressions.Parsing;

namespace Ldof.Core.Expressions.Terms;

/// <summary>Turns checked syntax into terms.</summary>
/// <param name="given">The parts that the field reader supplies, in the order of its slots.</param>
internal sealed class TermBuilder(IEnumerable<Syntax> given, LocalClock clock)
{
    private readonly Dictionary<string, int> _slots = given.Index().ToDictionary(x => x.Item.ToString(), x => x.Index);

    public Term Build(Syntax syntax)
    {
        if (_slots.TryGetValue(syntax.ToString(), out var slot))
        {
            return new Slot(syntax, slot);
        }

        return syntax.IsLiteral ? new Constant(syntax) : Call(syntax, Array.ConvertAll(syntax.Arguments, Build));
    }

    private static Unary Not(Syntax call, Term condition) => new(call, condition, x => x == 0 ? 1 : 0);

    private Term Call(Syntax call, Term[] terms) => call.Name switch
    {
        "+" => new Binary(call, terms[0], terms[1], (x, y) => x + y),
        "-" => new Binary(call, terms[0], terms[1], (x, y) => x - y),
        "*" => new Binary(call, terms[0], terms[1], (x, y) => x * y),
        "/" => new Binary(call, terms[0], terms[1], (x, y) => x / y),
        "%" => new Binary(call, terms[0], terms[1], (x, y) => x % y),
        Functions.Negate => new Unary(call, terms[0], x => 0 - x),
        "abs" => new Unary(call, terms[0], Math.Abs),
        "sqrt" => new Unary(call, terms[0], Math.Sqrt),
        "log" => new Unary(call, terms[0], Math.Log),
        "log1p" => new Unary(call, terms[0], double.LogP1),
        "sin" => new Unary(call, terms[0], Math.Sin),
        "cos" => new Unary(call, terms[0], Math.Cos),
        "radians" => new Unary(call, terms[0], double.DegreesToRadians),
        "least" => new Extreme(terms, Math.Min),
        "greatest" => new Extreme(terms, Math.Max),
        "=" or "in" => new Membership(terms[0], terms[1..]),
        "!=" => Not(call, new Membership(terms[0], terms[1..])),
        "<" => new Ordering(terms[0], terms[1], ifLess: true, ifEqual: false, ifGreater: false),
        "<=" => new Ordering(terms[0], terms[1], ifLess: true, ifEqual: true, ifGreater: false),
        ">" => new Ordering(terms[0], terms[1], ifLess: false, ifEqual: false, ifGreater: true),
        ">=" => new Ordering(terms[0], terms[1], ifLess: false, ifEqual: true, ifGreater: true),
        "like" => new Like(terms[0], call.Arguments[1].Name),
        "not" => Not(call, terms[0]),
        "and" => new Connective(terms[0], terms[1], decidedBy: false),
        "or" => new Connective(terms[0], terms[1], decidedBy: true),
        "if" => new Choice(terms[0], terms[1], terms[2]),
        "is null" => new IsNull(terms[0]),
        "coalesce" => new Coalesce(terms),
        "hour" => new LocalTime(call, clock, time => time.Hour),
        "weekday" => new LocalTime(call, clock, time => ((int)time.DayOfWeek + 6) % 7),
        "pattern" => new TextPattern(terms[0]),
        Functions.Identity => new Identity(terms[0]),
        _ => throw new ArgumentException($"Nothing supplies {call}.", nameof(call)),
    };
}
