using Ldof.Core.Expressions.Parsing;
using Ldof.Core.Expressions.Terms;

namespace Ldof.Core.Expressions;

/// <summary>A call of <c>delta</c>, <c>rate</c>, <c>gap</c> or <c>rarity</c>.</summary>
internal sealed record HistoryCall(string Function, Term Argument);

/// <summary>
/// Formulas over a row of numbers and the key's earlier rows. Their slots are the inputs, and after them the results
/// of the history calls, inner calls first.
/// </summary>
internal sealed class RowFormulas
{
    private readonly HashSet<string> _required;

    public RowFormulas(List<Syntax> inputs, List<Syntax> outputs, LocalClock clock)
    {
        var given = inputs.Select(input => input.ToString()).ToHashSet();
        var calls = Formulas.Distinct(outputs.SelectMany(output => HistoryCallsIn(output, given)));
        var terms = new TermBuilder([.. inputs, .. calls], clock);
        Inputs = inputs.Count;
        Calls = [.. calls.Select(call => new HistoryCall(call.Name, terms.Build(ArgumentOf(call))))];
        TakesDetails = calls.Exists(call => call.Name == Functions.Reading);
        Outputs = [.. outputs.Select(terms.Build)];
        _required = [.. outputs.SelectMany(RequiredParts).Select(part => part.ToString())];
    }

    public int Inputs { get; }

    public HistoryCall[] Calls { get; }

    public Term[] Outputs { get; }

    /// <summary>Whether an output that is missing is no fault, as the aggregate that takes it passes it over.</summary>
    public bool MayLackOutputs { get; init; }

    /// <summary>Whether a row ends in the details that a metric's reading needs, and then their number.</summary>
    public bool TakesDetails { get; }

    /// <summary>Whether some output is sure to be missing when this input is.</summary>
    public bool Requires(Syntax input) => _required.Contains(input.ToString());

    /// <summary><c>gap</c> takes no argument, so it is given a 0 that it ignores.</summary>
    private static Syntax ArgumentOf(Syntax call) =>
        call.Arguments.FirstOrDefault() ?? new Syntax(SyntaxKind.Number, "0", call.Position);

    private static IEnumerable<Syntax> HistoryCallsIn(Syntax syntax, HashSet<string> given)
    {
        if (given.Contains(syntax.ToString()))
        {
            return [];
        }

        var inner = syntax.Arguments.SelectMany(argument => HistoryCallsIn(argument, given));
        return syntax.Function?.Kind == FunctionKind.History ? inner.Append(syntax) : inner;
    }

    private static IEnumerable<Syntax> RequiredParts(Syntax syntax) =>
        syntax.Name is "coalesce" or "if" or "is null" or "and" or "or" or "in"
            ? [syntax]
            : syntax.Arguments.SelectMany(RequiredParts).Append(syntax);
}
