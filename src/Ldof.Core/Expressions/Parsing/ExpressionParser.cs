using Pidgin;
using Pidgin.Expression;
using static Pidgin.Parser;
using Chars = Pidgin.Parser<char>;

namespace Ldof.Core.Expressions.Parsing;

/// <summary>The grammar of expressions, which is that of SQL.</summary>
internal sealed class ExpressionParser
{
    public const int LongestText = 4000;
    public const int DeepestBrackets = 32;
    public const int DeepestOperations = 128;

    private static readonly string[] Keywords = ["and", "or", "not", "in", "like", "is", "null", "true", "false"];

    private readonly ExpressionText _source;
    private readonly Parser<char, Syntax> _expression;

    private ExpressionParser(ExpressionText source)
    {
        _source = source;
        var inner = Rec(() => _expression!);
        var value = OneOf(Bracketed(inner), Number(), Text(), FieldOrCall(inner));
        var sum = Pidgin.Expression.ExpressionParser.Build(value, (OperatorTableRow<char, Syntax>[])
        [
            Prefix(Symbol("-").ThenReturn(Functions.Negate)),
            Infix(OneOf(Symbol("*"), Symbol("/"), Symbol("%"))),
            Infix(OneOf(Symbol("+"), Symbol("-"))),
        ]);
        _expression = Pidgin.Expression.ExpressionParser.Build(sum, (OperatorTableRow<char, Syntax>[])
        [
            Operator.Postfix(Test(sum)),
            Prefix(Keyword("not")),
            Infix(Keyword("and")),
            Infix(Keyword("or")),
        ]);
    }

    /// <exception cref="UsageException">With the place of the mistake.</exception>
    public static Syntax Parse(ExpressionText source)
    {
        SyntaxErrors.CheckOutline(source);
        var result =
            SkipWhitespaces.Then(new ExpressionParser(source)._expression).Before(Chars.End).Parse(source.Text);
        return result.Success ? result.Value : throw SyntaxErrors.Explain(source, result.Error!.ErrorOffset);
    }

    /// <summary>Whether a field can be named without backticks.</summary>
    public static bool IsPlainName(string name) =>
        name.Length > 0 && StartsName(name[0]) && !IsKeyword(name) && name.All(c => IsInName(c) || c == '.');

    public static bool IsInName(char c) => StartsName(c) || char.IsDigit(c);

    public static bool IsKeyword(string word) => Keywords.Contains(word, StringComparer.OrdinalIgnoreCase);

    private static bool StartsName(char c) => char.IsLetter(c) || c is '_' or '@' or '$';

    private static Parser<char, string> Symbol(string symbol) =>
        Lookahead(Char(symbol[0])).Then(Try(String(symbol))).Before(SkipWhitespaces);

    private static Parser<char, string> Keyword(string word) =>
        Try(CIString(word).Before(Not(Chars.Token(IsInName)))).Before(SkipWhitespaces).ThenReturn(word);

    private static Parser<char, T> Bracketed<T>(Parser<char, T> inside) => inside.Between(Symbol("("), Symbol(")"));

    /// <summary>As in SQL, the quote itself is written twice.</summary>
    private static Parser<char, string> Quoted(char quote) =>
        AnyCharExcept(quote).Or(Try(Char(quote).Then(Char(quote)))).ManyString().Between(Char(quote));

    private static Parser<char, Syntax> Literal(SyntaxKind kind, Parser<char, string> content) =>
        Map((at, text) => new Syntax(kind, text, at), Chars.CurrentOffset, content).Before(SkipWhitespaces);

    private static Parser<char, Syntax> Text() => Literal(SyntaxKind.Text, Quoted('\''));

    private static Parser<char, Syntax> Number()
    {
        var digits = Chars.Token(char.IsAsciiDigit).SkipAtLeastOnce();
        var fraction = Char('.').Then(digits);
        var exponent = Try(CIChar('e').Then(OneOf('+', '-').Optional()).Then(digits));
        var number = digits.Before(fraction.Optional()).Or(fraction).Before(exponent.Optional());
        return Literal(
            SyntaxKind.Number, number.Slice((text, _) => text.ToString()).Before(Not(Chars.Token(IsInName))));
    }

    private Parser<char, Syntax> FieldOrCall(Parser<char, Syntax> argument)
    {
        var word = Chars.Token(IsInName).AtLeastOnceString();
        var step = OneOf(
            Char('.').Then(word.Or(Quoted('`'))).Select(name => "." + name),
            Chars.Token(char.IsAsciiDigit).AtLeastOnceString().Between(Char('['), Char(']'))
                .Select(index => $"[{index}]"));
        var path = Map(string.Concat, Lookahead(Chars.Token(StartsName)).Then(word).Or(Quoted('`')), step.ManyString());
        var arguments = Symbol("*").ThenReturn(Enumerable.Empty<Syntax>()).Or(argument.Separated(Symbol(",")));
        return Map(
            (at, name, list) => list.HasValue ? Call(FunctionName(name, at), at, [.. list.Value]) : Name(name, at),
            Chars.CurrentOffset,
            path.Before(SkipWhitespaces),
            Bracketed(arguments).Optional());
    }

    /// <summary>Operators are calls too, but must not be written as such.</summary>
    private string FunctionName(string name, int at) => _source.Text[at] != '`' && !IsKeyword(name)
        ? name.ToLowerInvariant()
        : throw _source.Mistake(at, "A value must come here, and this is no function.");

    private Syntax Name(string name, int at) => name.ToLowerInvariant() switch
    {
        "" => throw _source.Mistake(at, "The backticks hold no name."),
        _ when _source.Text[at] == '`' || !IsKeyword(name) => new Syntax(SyntaxKind.Field, name, at),
        "true" => new Syntax(SyntaxKind.Number, "1", at),
        "false" => new Syntax(SyntaxKind.Number, "0", at),
        "null" => throw _source.Mistake(at, "To test for a missing value, write x is null or x is not null."),
        _ => throw _source.Mistake(at, $"A value must come here. A field of this name is written `{name}`."),
    };

    /// <summary>What may follow a value to make a condition of it.</summary>
    private Parser<char, Func<Syntax, Syntax>> Test(Parser<char, Syntax> value)
    {
        var sign = OneOf(
            Symbol("<>").Or(Symbol("!=")).ThenReturn("!="),
            Symbol("==").Or(Symbol("=")).ThenReturn("="),
            Symbol("<="), Symbol("<"), Symbol(">="), Symbol(">"));
        var isNegated = Keyword("not").Optional().Select(not => not.HasValue);
        var one = value.Select(right => new[] { right }.AsEnumerable());
        var list = Bracketed(value.SeparatedAtLeastOnce(Symbol(",")));
        var none = Chars.Return(Enumerable.Empty<Syntax>());
        return OneOf(
            Tail(Chars.Return(false), sign, one),
            Keyword("is").Then(Tail(isNegated, Keyword("null").ThenReturn("is null"), none)),
            isNegated.Then(
                not => Tail(Chars.Return(not), Keyword("in"), list).Or(Tail(Chars.Return(not), Keyword("like"), one))));
    }

    private Parser<char, Func<Syntax, Syntax>> Tail(
        Parser<char, bool> isNegated, Parser<char, string> name, Parser<char, IEnumerable<Syntax>> rest) =>
        Map<char, int, bool, string, IEnumerable<Syntax>, Func<Syntax, Syntax>>(
            (at, not, test, right) => left =>
                not ? Call("not", at, Call(test, at, [left, .. right])) : Call(test, at, [left, .. right]),
            Chars.CurrentOffset, isNegated, name, rest);

    private OperatorTableRow<char, Syntax> Infix(Parser<char, string> symbol) => Operator.InfixL(
        Map<char, int, string, Func<Syntax, Syntax, Syntax>>(
            (at, name) => (left, right) => Call(name, at, left, right), Chars.CurrentOffset, symbol));

    private OperatorTableRow<char, Syntax> Prefix(Parser<char, string> symbol) => Operator.PrefixChainable(
        Map<char, int, string, Func<Syntax, Syntax>>(
            (at, name) => operand => Call(name, at, operand), Chars.CurrentOffset, symbol));

    private Syntax Call(string name, int at, params Syntax[] arguments)
    {
        var call = Syntax.Call(name, at, arguments);
        if (call.Depth > DeepestOperations)
        {
            throw _source.Mistake(
                at, $"More than {DeepestOperations} operations build on each other. For many choices, use in (...).");
        }

        return call;
    }
}
