using System.Text.RegularExpressions;

namespace Ldof.Host.Parsing;

/// <summary>Finds the invisible cause of a YAML file that cannot be read.</summary>
internal static partial class YamlWhitespace
{
    /// <summary>
    /// The first character that looks like indentation, or like the space after a colon, and is none.
    /// </summary>
    public static (int Line, string What)? FindWrong(string text)
    {
        var isJson = text.AsSpan().TrimStart() is ['{', ..];
        foreach (var (index, line) in text.Split('\n').Index())
        {
            if (!isJson && TabIndent().IsMatch(line))
            {
                return (index + 1, "a tab");
            }

            if (OddSpace().Match(line) is { Success: true, Value: [.., var space] })
            {
                return (index + 1, space == '\u00a0' ? "a no-break space" : $"an unusual space (U+{(int)space:X4})");
            }
        }

        return null;
    }

    [GeneratedRegex(@"\A *\t\s*[^\s#]")]
    private static partial Regex TabIndent();

    [GeneratedRegex(@"\A[ \t-]*([\w""./-]+ *(: *)?)?[\p{Zs}\u200b-[ ]]")]
    private static partial Regex OddSpace();
}
