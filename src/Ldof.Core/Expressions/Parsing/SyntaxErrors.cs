namespace Ldof.Core.Expressions.Parsing;

/// <summary>Puts into words why a text is no expression.</summary>
internal static class SyntaxErrors
{
    private static readonly string[] WordOperators = ["and", "or", "not", "like", "in", "is"];

    /// <summary>Length, quotes and brackets. The parser recurses at each bracket, so this comes first.</summary>
    public static void CheckOutline(ExpressionText source)
    {
        var text = source.Text;
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new UsageException($"{source.Option} is empty. Give an expression, such as status >= 500.");
        }

        if (text.Length > ExpressionParser.LongestText)
        {
            throw new UsageException(
                $"{source.Option} has {text.Length} characters. Shorten it to {ExpressionParser.LongestText}.");
        }

        Stack<int> open = [];
        for (var at = 0; at < text.Length; at++)
        {
            switch (text[at])
            {
                case '\'' or '`':
                    var end = text.IndexOf(text[at], at + 1);
                    at = end >= 0 ? end : throw source.Mistake(at, $"This quote is never closed. Add a {text[at]}.");
                    break;
                case '"':
                    throw source.Mistake(at, "Text goes in single quotes, and an unusual field name in backticks.");
                case '(' when open.Count == ExpressionParser.DeepestBrackets:
                    throw source.Mistake(at, $"Brackets may be nested {ExpressionParser.DeepestBrackets} deep.");
                case '(':
                    open.Push(at);
                    break;
                case ')' when !open.TryPop(out _):
                    throw source.Mistake(at, "This bracket closes none. Remove it, or add a (.");
            }
        }

        if (open.TryPop(out var unclosed))
        {
            throw source.Mistake(unclosed, "This bracket is never closed. Add a ).");
        }
    }

    /// <param name="at">Where the parser gave up, which may be inside a word.</param>
    public static UsageException Explain(ExpressionText source, int at)
    {
        var text = source.Text;
        while (at > 0 && at < text.Length
            && ExpressionParser.IsInName(text[at - 1]) && ExpressionParser.IsInName(text[at]))
        {
            at--;
        }

        return source.Mistake(at, Advice(text[..at].TrimEnd().ToLowerInvariant(), text[at..]));
    }

    private static string Advice(string before, string rest)
    {
        var lastWord = new string([.. before.Reverse().TakeWhile(ExpressionParser.IsInName).Reverse()]);
        var word = new string([.. rest.TakeWhile(ExpressionParser.IsInName)]);
        var wantsValue = before is [] or [.., '+' or '-' or '*' or '/' or '%' or '=' or '<' or '>' or '(' or ',']
            || lastWord is "and" or "or" or "not" or "like";
        return rest switch
        {
            ['&', ..] => "Write and.",
            ['|', ..] => "Write or.",
            ['!', ..] => "Write not, or != to compare.",
            ['*', ..] when before is [.., '[' or '.'] => "An expression takes one value. Name it, or use --unnest.",
            _ when lastWord == "is" || before.EndsWith(" is not", StringComparison.Ordinal) =>
                "Write is null or is not null. To compare, use = or !=.",
            _ when lastWord == "in" => "A list in brackets must come here, as in status in (500, 503).",
            _ when word.Equals("between", StringComparison.OrdinalIgnoreCase) => "Write x >= 1 and x <= 5.",
            _ when wantsValue => "A value must come here: a field, a number, or text in single quotes.",
            ['=' or '<' or '>', ..] => "Join comparisons with and, as in 1 < x and x < 5.",
            _ when Spelling.Suggestion(word, WordOperators) is { Length: > 0 } suggestion =>
                $"An operator must come here.{suggestion}",
            _ => "An operator must come here. A name with spaces or signs goes in backticks, as in `oil temp`.",
        };
    }
}
