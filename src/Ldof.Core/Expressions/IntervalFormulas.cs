using Ldof.Core.Expressions.Parsing;

namespace Ldof.Core.Expressions;

internal enum ColumnKind { Totals, Quantiles, Distinct }

/// <summary>A value of each event that an interval collects. Aggregates that can share one do so.</summary>
internal sealed record IntervalColumn(ColumnKind Kind, Syntax Argument);

/// <param name="Column">-1 for <c>count</c>, which needs none.</param>
internal sealed record AggregateCall(string Function, int Column);

/// <summary>What an interval collects from its events, and how its features follow from that.</summary>
internal sealed class IntervalFormulas
{
    private readonly List<IntervalColumn> _columns = [];

    public IntervalFormulas(List<Syntax> features, LocalClock clock)
    {
        var calls = Formulas.Distinct(
            features.SelectMany(feature => feature.Outermost(part => part.Function?.Kind == FunctionKind.Aggregate)));
        Aggregates = [.. calls.Select(call => new AggregateCall(call.Name, ColumnOf(call)))];
        Features = new RowFormulas(calls, features, clock);
    }

    public IReadOnlyList<IntervalColumn> Columns => _columns;

    /// <summary>The inputs of <see cref="Features"/>.</summary>
    public AggregateCall[] Aggregates { get; }

    public RowFormulas Features { get; }

    /// <summary>Whether an interval with no events has something to tell.</summary>
    public bool CountsEmpty => Array.Exists(Aggregates, call => IsZeroWhenEmpty(call.Function));

    public static bool IsZeroWhenEmpty(string function) => function is "count" or "sum" or "distinct";

    private int ColumnOf(Syntax call)
    {
        if (call.Arguments is not [var argument])
        {
            return -1;
        }

        var kind = call.Name switch
        {
            "distinct" => ColumnKind.Distinct,
            ['p', ..] => ColumnKind.Quantiles,
            _ => ColumnKind.Totals,
        };
        var index = _columns.FindIndex(column => column.Kind == kind && $"{column.Argument}" == $"{argument}");
        if (index >= 0)
        {
            return index;
        }

        _columns.Add(new IntervalColumn(kind, argument));
        return _columns.Count - 1;
    }
}
