using Ldof.Core.Expressions.Parsing;

namespace Ldof.Core.Expressions;

/// <summary>One <c>--compute NAME=EXPR</c>.</summary>
internal sealed record ComputedFeature(string Name, string Expression)
{
    public static ComputedFeature Parse(string text)
    {
        var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        if (parts is not [{ Length: > 0 } name, var expression] || name.Any("(<>!'`".Contains)
            || expression.StartsWith('='))
        {
            throw new UsageException(
                $"--compute {SafeText.Quote(text)} has no name. Write NAME=EXPRESSION, as in 'rps=rate(requests)'.");
        }

        return new ComputedFeature(name, expression);
    }
}

/// <summary>
/// A detector's filter and computed features, cut into stages by what each part needs to know. Every stage hands the
/// next a row of numbers. For <c>sum(rate(bytes * 8)) / count()</c>, the record gives <c>bytes * 8</c>, the event
/// gives its rate, and the interval divides the two aggregates.
/// </summary>
internal sealed class Formulas
{
    private readonly List<bool> _means = [];

    /// <param name="hasIntervals">Whether <c>--every</c> is set.</param>
    /// <param name="ofMetrics">Whether the events are those of a metric format.</param>
    /// <param name="category">The expression of <c>--new</c>.</param>
    /// <exception cref="UsageException">An expression has a mistake.</exception>
    public Formulas(
        string? where, IReadOnlyList<ComputedFeature> computed, bool hasIntervals, LocalClock clock,
        bool ofMetrics = false, string? category = null)
    {
        Names = [.. computed.Select(feature => feature.Name)];
        var filter = where is null ? null : ExpressionChecker.Condition(new ExpressionText("--where", where));
        Category = category is null ? null : ExpressionChecker.Category(new ExpressionText("--new", category));
        List<Syntax> wanted = [.. computed.Select(feature => Parse(feature, hasIntervals))];
        wanted = ofMetrics ? wanted.ConvertAll(WithReadings) : wanted;
        NeedsTime = hasIntervals
            || wanted.Append(filter).Append(Category).Any(syntax => syntax?.Parts().Any(IsOfTime) == true);
        if (hasIntervals)
        {
            _means = wanted.ConvertAll(feature => feature.Parts().Any(IsMean));
            Interval = new IntervalFormulas(wanted, clock);
            wanted = [.. Interval.Columns.Select(column => column.Argument)];
        }

        if (!wanted.TrueForAll(syntax => syntax.IsStateless))
        {
            var inputs = Distinct(wanted.SelectMany(syntax => syntax.Outermost(part => part.IsStateless)));
            inputs.RemoveAll(input => input.IsLiteral);
            Event = new RowFormulas(inputs, wanted, clock) { MayLackOutputs = hasIntervals };
            wanted = inputs;
        }

        // An aggregate passes over a record that lacks its value, as in SQL.
        Record = new RecordFormulas(
            filter, wanted, Category, output => !hasIntervals && Event?.Requires(output) != false, clock);
    }

    /// <summary>The computed features. In a point they follow those of <c>--features</c>.</summary>
    public IReadOnlyList<string> Names { get; }

    public bool NeedsTime { get; }

    /// <summary>Null without <c>--new</c>.</summary>
    public Syntax? Category { get; }

    /// <summary>The parts that need only the record. They run while it is decoded, in parallel.</summary>
    public RecordFormulas Record { get; }

    /// <summary>The parts that need the key's earlier events; null when there are none.</summary>
    public RowFormulas? Event { get; }

    /// <summary>Null without <c>--every</c>.</summary>
    public IntervalFormulas? Interval { get; }

    /// <summary>Null for options that need none.</summary>
    /// <exception cref="UsageException">An expression has a mistake.</exception>
    public static Formulas? Of(DetectorOptions options) =>
        options is { Where: null, Compute.Count: 0, Every: null, New: null }
            ? null
            : new Formulas(
                options.Where, [.. options.Compute.Select(ComputedFeature.Parse)], options.Every is not null,
                LocalClock.Named(options.TimeZone), ofMetrics: options.Format is not (null or "text"), options.New);

    /// <summary>How many of a point's features come from <c>--features</c>. Every row starts with those.</summary>
    public int Plain(int features) => features - Names.Count;

    /// <summary>How many values an event has, for a point of so many features.</summary>
    public int EventValues(int features) => Plain(features) + (Interval?.Columns.Count ?? Names.Count);

    public string NameOfEventValue(FeatureLayout layout, int index) =>
        Interval is not null && index - Plain(layout.Count) is >= 0 and var column
            ? EvaluationErrors.NameOf(Interval.Columns[column].Argument)
            : layout.Names[index];

    /// <summary>
    /// Whether a feature is a mean, quantile or ratio of an interval, and so is surer with more records.
    /// </summary>
    public bool IsMean(int feature, int features) =>
        Interval is not null && (feature < Plain(features) || _means[feature - Plain(features)]);

    public static List<Syntax> Distinct(IEnumerable<Syntax> parts) => [.. parts.DistinctBy(part => part.ToString())];

    private static bool IsMean(Syntax part) =>
        part is { Function.Kind: FunctionKind.Aggregate, Name: "avg" or ['p', ..] }
        || (part is { Kind: SyntaxKind.Call, Name: "/" } && part.Arguments[1].Calls(FunctionKind.Aggregate));

    private static bool IsOfTime(Syntax part) =>
        part is { Function.Kind: FunctionKind.Clock }
            or { Kind: SyntaxKind.Call, Name: "rate" or "gap" or Functions.Reading };

    private static Syntax Parse(ComputedFeature feature, bool hasIntervals)
    {
        var source = new ExpressionText($"--compute {SafeText.Quote(feature.Name)}", feature.Expression);
        var syntax = WithIdentities(ExpressionChecker.Feature(source, hasIntervals));
        return hasIntervals && !syntax.Calls(FunctionKind.Aggregate) ? Syntax.Call("avg", 0, syntax) : syntax;
    }

    /// <summary>Whoever writes <c>rate(value)</c> means the rate of the counter, and not that of its rate.</summary>
    private static Syntax WithReadings(Syntax syntax) => syntax switch
    {
        { Kind: SyntaxKind.Field, Name: "value" } => Syntax.Call(Functions.Reading, syntax.Position, syntax),
        { Kind: not SyntaxKind.Call } or { Name: "rate" or "delta" or Functions.Identity } => syntax,
        _ => Syntax.Call(syntax.Name, syntax.Position, Array.ConvertAll(syntax.Arguments, WithReadings)),
    };

    /// <summary>Rows hold only numbers, so text that is counted travels as its hash.</summary>
    private static Syntax WithIdentities(Syntax syntax) => syntax switch
    {
        { Kind: not SyntaxKind.Call } => syntax,
        { Name: "rarity" or "distinct", Arguments: [{ IsStateless: true } counted] } =>
            Syntax.Call(syntax.Name, syntax.Position, Syntax.Call(Functions.Identity, counted.Position, counted)),
        _ => Syntax.Call(syntax.Name, syntax.Position, Array.ConvertAll(syntax.Arguments, WithIdentities)),
    };
}
