namespace Ldof.Core.Expressions.Parsing;

internal enum SyntaxKind { Number, Text, Field, Call }

/// <summary>A part of a parsed expression. An operator is a call, named by its symbol.</summary>
/// <param name="name">A literal's content, a field's path, or a function's name in lower case.</param>
/// <param name="position">Where in the text it was written, from 0.</param>
internal sealed class Syntax(SyntaxKind kind, string name, int position, params Syntax[] arguments)
{
    private string? _text;

    public SyntaxKind Kind { get; } = kind;

    public string Name { get; } = name;

    public int Position { get; } = position;

    public Syntax[] Arguments { get; } = arguments;

    public int Depth { get; } = 1 + arguments.Select(argument => argument.Depth).DefaultIfEmpty().Max();

    public bool IsLiteral => Kind is SyntaxKind.Number or SyntaxKind.Text;

    /// <summary>Null for what is no call, and for a call of an unknown name.</summary>
    public Function? Function => Kind == SyntaxKind.Call ? Functions.Find(Name) : null;

    /// <summary>Whether the record alone gives the value.</summary>
    public bool IsStateless => !Calls(FunctionKind.History) && !Calls(FunctionKind.Aggregate);

    public static Syntax Call(string name, int position, params Syntax[] arguments) =>
        new(SyntaxKind.Call, name, position, arguments);

    /// <summary>Every part, inner ones first.</summary>
    public IEnumerable<Syntax> Parts() => Arguments.SelectMany(argument => argument.Parts()).Append(this);

    /// <summary>The largest parts that pass the test.</summary>
    public IEnumerable<Syntax> Outermost(Func<Syntax, bool> test) =>
        test(this) ? [this] : Arguments.SelectMany(argument => argument.Outermost(test));

    public bool Calls(FunctionKind kind) =>
        Function?.Kind == kind || Array.Exists(Arguments, argument => argument.Calls(kind));

    /// <summary>One spelling for all ways to write the same thing, so equal text means an equal value.</summary>
    public override string ToString() => _text ??= Kind switch
    {
        SyntaxKind.Number => Name,
        SyntaxKind.Text => $"'{Name.Replace("'", "''", StringComparison.Ordinal)}'",
        SyntaxKind.Field => ExpressionParser.IsPlainName(Name)
            ? Name
            : $"`{Name.Replace("`", "``", StringComparison.Ordinal)}`",
        _ when Function?.Kind != FunctionKind.Operator => $"{Name}({string.Join<Syntax>(", ", Arguments)})",
        _ when Name == "in" => $"{Operand(0)} in ({string.Join<Syntax>(", ", Arguments[1..])})",
        _ when Name == "is null" => $"{Operand(0)} is null",
        _ when Name == "not" => $"not {Operand(0)}",
        _ when Name == Functions.Negate => $"-{Operand(0)}",
        _ => $"{Operand(0)} {Name} {Operand(1)}",
    };

    private string Operand(int index) =>
        Arguments[index].Function?.Kind == FunctionKind.Operator ? $"({Arguments[index]})" : $"{Arguments[index]}";
}
