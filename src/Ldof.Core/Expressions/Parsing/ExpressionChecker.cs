using Ldof.Core.Expressions.Terms;

namespace Ldof.Core.Expressions.Parsing;

/// <summary>Refuses, at start, expressions that read well but that no record could give a value.</summary>
internal static class ExpressionChecker
{
    /// <summary>What other languages call our functions.</summary>
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["mean"] = "avg",
        ["average"] = "avg",
        ["median"] = "p50",
        ["percentile"] = "p95",
        ["quantile"] = "p95",
        ["ln"] = "log",
        ["diff"] = "delta",
        ["increase"] = "delta",
        ["uniq"] = "distinct",
        ["ifnull"] = "coalesce",
    };

    public static Syntax Condition(ExpressionText source) => OfOneRecord(source, ParseNumber(source), "A filter");

    /// <summary>A value that is only compared with others, and so may be text.</summary>
    public static Syntax Category(ExpressionText source) => OfOneRecord(source, Parse(source), "--new");

    public static Syntax Feature(ExpressionText source, bool hasIntervals)
    {
        var syntax = ParseNumber(source);
        var aggregates = syntax.Outermost(IsAggregate).ToList();
        if (aggregates.Count == 0)
        {
            return syntax;
        }

        if (!hasIntervals)
        {
            throw source.Mistake(
                aggregates[0].Position, $"{aggregates[0].Name}() sums up an interval. Set one, as in --every 1m.");
        }

        var inside = aggregates.SelectMany(call => call.Arguments).SelectMany(argument => argument.Parts());
        if (inside.FirstOrDefault(IsAggregate) is { } nested)
        {
            throw source.Mistake(nested.Position, "One function of an interval cannot be inside another.");
        }

        if (syntax.Outermost(part => IsAggregate(part) || part.Kind == SyntaxKind.Field)
            .FirstOrDefault(part => part.Kind == SyntaxKind.Field) is { } field)
        {
            var name = SafeText.ForTerminal(field.ToString());
            throw source.Mistake(
                field.Position, $"An interval has many values of this. Say which, as in avg({name}) or last({name}).");
        }

        return syntax;
    }

    private static bool IsAggregate(Syntax part) => part.Function?.Kind == FunctionKind.Aggregate;

    private static Syntax OfOneRecord(ExpressionText source, Syntax syntax, string user) =>
        syntax.Parts().FirstOrDefault(part => !part.IsStateless) is { } call
            ? throw source.Mistake(
                call.Position, $"{user} sees one record, and {call.Name}() needs more. Use it in --compute.")
            : syntax;

    private static Syntax ParseNumber(ExpressionText source)
    {
        var syntax = Parse(source);
        RequireNumber(source, syntax);
        return syntax;
    }

    private static Syntax Parse(ExpressionText source)
    {
        var syntax = ExpressionParser.Parse(source);
        foreach (var part in syntax.Parts())
        {
            if (part.Kind == SyntaxKind.Call)
            {
                CheckCall(source, part);
            }
            else if (part.Kind == SyntaxKind.Number && double.IsNaN(Constant.NumberIn(part.Name)))
            {
                throw source.Mistake(part.Position, "This number is too large.");
            }
        }

        return syntax;
    }

    private static void CheckCall(ExpressionText source, Syntax call)
    {
        if (call.Function is not { } function)
        {
            var meant = Synonyms.GetValueOrDefault(call.Name) ?? Spelling.Nearest(call.Name, Functions.Names);
            var cure = meant is null ? $"There are {string.Join(", ", Functions.Names)}." : $"Did you mean {meant}?";
            throw source.Mistake(call.Position, $"There is no function {SafeText.Quote(call.Name)}. {cure}");
        }

        if (call.Arguments.Length < function.Fewest || call.Arguments.Length > function.Most)
        {
            var other = call.Name switch
            {
                "count" => " To count some records only, write sum(status >= 500).",
                "min" or "max" => " To compare values of one record, use least or greatest.",
                _ => "",
            };
            throw source.Mistake(call.Position, $"It is called as in {function.Example}.{other}");
        }

        if (call.Name == "like" && call.Arguments[1] is not { Kind: SyntaxKind.Text, Name.Length: <= Like.Longest })
        {
            throw source.Mistake(
                call.Arguments[1].Position,
                $"like needs a pattern in single quotes, such as '/api/%', of at most {Like.Longest} characters.");
        }

        if (!function.TakesText)
        {
            Array.ForEach(call.Arguments, argument => RequireNumber(source, argument));
        }
    }

    private static void RequireNumber(ExpressionText source, Syntax value)
    {
        if (value.Kind == SyntaxKind.Text && double.IsNaN(Constant.NumberIn(value.Name)))
        {
            throw source.Mistake(value.Position, "This is text, where a number is needed. A field has no quotes.");
        }

        if (value is { Kind: SyntaxKind.Call, Name: "if" or "coalesce" })
        {
            Array.ForEach(value.Arguments, choice => RequireNumber(source, choice));
        }
    }
}
