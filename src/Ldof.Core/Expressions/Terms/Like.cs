using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace Ldof.Core.Expressions.Terms;

/// <summary>SQL's <c>like</c>, by a matcher that never backtracks, so its time is linear in the text.</summary>
internal sealed class Like(Term subject, string pattern) : Term
{
    /// <summary>Characters in a pattern.</summary>
    public const int Longest = 256;

    private const string AnyCharacter = @"(?:[^\uD800-\uDFFF]|[\uD800-\uDBFF][\uDC00-\uDFFF])";

    private readonly Lazy<Regex> _regex =
        new(() => new Regex(Translate(pattern), RegexOptions.NonBacktracking | RegexOptions.Singleline));

    public override Value Evaluate(IFieldReader fields)
    {
        var value = subject.Evaluate(fields);
        if (!value.Exists)
        {
            return value;
        }

        var text = value.AsText(stackalloc byte[Value.NumberBytes]);
        var chars = ArrayPool<char>.Shared.Rent(text.Length);
        var isMatch = _regex.Value.IsMatch(chars.AsSpan(0, Encoding.UTF8.GetChars(text, chars)));
        ArrayPool<char>.Shared.Return(chars);
        return Value.Of(isMatch);
    }

    private static string Translate(string pattern)
    {
        var regex = new StringBuilder(@"\A");
        for (var i = 0; i < pattern.Length; i++)
        {
            regex.Append(pattern.AsSpan(i) switch
            {
                ['\\', '%' or '_' or '\\', ..] => Regex.Escape(pattern[++i].ToString()),
                ['%', ..] => ".*",
                ['_', ..] => AnyCharacter,
                _ => Regex.Escape(pattern[i].ToString()),
            });
        }

        return regex.Append(@"\z").ToString();
    }
}
