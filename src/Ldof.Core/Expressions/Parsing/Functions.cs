namespace Ldof.Core.Expressions.Parsing;

internal enum FunctionKind
{
    Operator,

    /// <summary>Of one event's values.</summary>
    Scalar,

    /// <summary>Of one event's time.</summary>
    Clock,

    /// <summary>Of a key's past.</summary>
    History,

    /// <summary>Of an interval.</summary>
    Aggregate,
}

/// <param name="Example">A call with the right number of arguments.</param>
/// <param name="TakesText">Whether an argument may be text that is no number.</param>
internal sealed record Function(FunctionKind Kind, int Fewest, int Most, string Example, bool TakesText = false);

/// <summary>All that an expression can call.</summary>
internal static class Functions
{
    public const string Negate = "unary -";

    /// <summary>A number that stands for a value, text or not. The space keeps users from calling it.</summary>
    public const string Identity = "identity of";

    /// <summary>What a metric's <c>value</c> comes to: a counter's rate, a histogram's quantile, or itself.</summary>
    public const string Reading = "reading of";

    private const int Many = int.MaxValue;

    private static readonly Dictionary<string, Function> All = Declare();

    public static IEnumerable<string> Names =>
        All.Keys.Where(name => All[name].Kind != FunctionKind.Operator && !name.Contains(' '));

    public static Function? Find(string name) => All.GetValueOrDefault(name);

    private static Dictionary<string, Function> Declare()
    {
        Dictionary<string, Function> all = [];
        void Add(FunctionKind kind, string names, int fewest, int most, string arguments = "", bool takesText = false)
        {
            foreach (var name in names.Split(','))
            {
                all.Add(name, new Function(kind, fewest, most, $"{name}({arguments})", takesText));
            }
        }

        Add(FunctionKind.Operator, $"+,-,*,/,%,and,or,not,{Negate}", 1, 2);
        Add(FunctionKind.Operator, "=,!=,<,<=,>,>=,in,like,is null", 1, Many, takesText: true);
        Add(FunctionKind.Scalar, "abs,sqrt,log,log1p,sin,cos,radians", 1, 1, "x");
        Add(FunctionKind.Scalar, "least,greatest", 2, Many, "x, y");
        Add(FunctionKind.Scalar, "coalesce", 2, Many, "x, 0", takesText: true);
        Add(FunctionKind.Scalar, "if", 3, 3, "x > 0, x, 0", takesText: true);
        Add(FunctionKind.Scalar, Identity, 1, 1, takesText: true);
        Add(FunctionKind.Scalar, "pattern", 1, 1, "message", takesText: true);
        Add(FunctionKind.Clock, "hour,weekday", 0, 0);
        Add(FunctionKind.History, $"delta,rate,{Reading}", 1, 1, "x");
        Add(FunctionKind.History, "gap", 0, 0);
        Add(FunctionKind.History, "rarity", 1, 1, "x", takesText: true);
        Add(FunctionKind.Aggregate, "count", 0, 0);
        Add(FunctionKind.Aggregate, "sum,avg,min,max,last,p50,p90,p95,p99", 1, 1, "x");
        Add(FunctionKind.Aggregate, "distinct", 1, 1, "x", takesText: true);
        return all;
    }
}
