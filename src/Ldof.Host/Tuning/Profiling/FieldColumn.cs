using Ldof.Core.Expressions.Parsing;
using Ldof.Core.Expressions.Terms;

namespace Ldof.Host.Tuning.Profiling;

internal enum FieldShape
{
    Value,

    /// <summary>A single value that is written in quotes.</summary>
    Text,

    /// <summary>An object or a list of pairs that names a series, as one text.</summary>
    Labels,

    /// <summary>One of those labels.</summary>
    Label,
}

/// <summary>What one field holds in each event of a sample.</summary>
/// <param name="texts">Null where it is missing.</param>
internal sealed class FieldColumn(string name, FieldShape shape, string?[] texts)
{
    public string Name => name;

    /// <summary>Its name as an expression has it.</summary>
    public string Reference => new Syntax(SyntaxKind.Field, name, 0).ToString();

    public FieldShape Shape => shape;

    public string?[] Texts => texts;

    /// <summary>NaN where it is no number.</summary>
    public double[] Numbers => field ??= Array.ConvertAll(
        texts, text => text is null or "true" or "false" ? double.NaN : Constant.NumberIn(text));

    public IReadOnlySet<string> Values => field ??= texts.OfType<string>().ToHashSet();

    public int Present { get; } = texts.Count(text => text is not null);

    public bool IsComplete => Present == texts.Length;

    public bool IsAllNumbers => Array.TrueForAll(Numbers, double.IsFinite);

    public bool IsNumeric => shape <= FieldShape.Text && 2 * Numbers.Count(double.IsFinite) > Present;

    public bool IsWhole => Numbers.All(number => double.IsNaN(number) || double.IsInteger(number));

    public static string Literal(string text) => new Syntax(SyntaxKind.Text, text, 0).ToString();

    public FieldColumn At(int[] rows) => new(name, shape, Array.ConvertAll(rows, row => texts[row]));
}
