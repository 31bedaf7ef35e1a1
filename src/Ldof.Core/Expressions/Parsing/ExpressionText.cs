namespace Ldof.Core.Expressions.Parsing;

/// <summary>An expression as the user wrote it.</summary>
/// <param name="Option">What a message calls it: <c>--where</c>, or <c>--compute 'errors'</c>.</param>
internal sealed record ExpressionText(string Option, string Text)
{
    private const int Shown = 30;

    /// <param name="problem">Whole sentences, with the cure.</param>
    public UsageException Mistake(int position, string problem)
    {
        var place = position < Text.TrimEnd().Length
            ? $"at character {position + 1}, {Excerpt(position, position + Shown)}"
            : $"at its end, after {Excerpt(position - Shown, position)}";
        return new UsageException($"{Option} has a mistake {place}. {problem}");
    }

    /// <summary>In double quotes, since expressions are full of single ones.</summary>
    private string Excerpt(int start, int end) =>
        $"\"{SafeText.ForTerminal(Text[Math.Max(start, 0)..Math.Min(end, Text.Length)])}\"";
}
