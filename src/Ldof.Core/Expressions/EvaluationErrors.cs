using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Text;
using Ldof.Core.Expressions.Parsing;

namespace Ldof.Core.Expressions;

/// <summary>Puts into words why one record gives an expression no value.</summary>
internal static class EvaluationErrors
{
    private const int LongestQuote = 256;

    private static readonly SearchValues<byte> ListBytes = SearchValues.Create("0123456789.-, :"u8);

    public static Rejection Explain(Value failed)
    {
        var source = SafeText.Quote(NameOf(failed.Source!));
        if (failed.Kind == ValueKind.Undefined)
        {
            return new Rejection(RejectReason.BadArithmetic, $"{source} {Undefined(failed.Source!, failed.Number)}");
        }

        if (failed.Kind == ValueKind.NotANumber)
        {
            var text = Encoding.UTF8.GetString(failed.Text[..Math.Min(failed.Text.Length, LongestQuote)]);
            return new Rejection(
                RejectReason.NotANumber,
                $"{source} is {SafeText.QuoteStart(text)}, not a finite number. "
                + (Cure(NameOf(failed.Source!), failed.Text) ?? "Leave such records out with --where."));
        }

        return Missing($"{source} is missing.");
    }

    /// <summary>How to read several numbers, such as "0.065, 0.031", or one in base64; null for other text.</summary>
    public static string? Cure(string field, ReadOnlySpan<byte> text) =>
        (text.IndexOf(", "u8) > 0 || text.IndexOf(" : "u8) > 0) && !text.ContainsAnyExcept(ListBytes)
            ? $"To read each number in it as an event, add --unnest {SafeText.Quote(field)}."
        : text.Length is > 0 and <= 24 && Base64.IsValid(text)
            && (text[^1] == '=' || field.Split('.')[..^1].Any(part => part is "after" or "before"))
            ? "It may be a decimal in base64. Set decimal.handling.mode=double in Debezium's connector, or "
                + "decimal.format=NUMERIC in the JSON converter."
        : null;

    public static Rejection Missing(string description) => new(
        RejectReason.MissingFeature,
        $"{description} Fill the gap with coalesce() or --missing, or leave these "
        + "records out with --where.");

    /// <summary>A field by its name, and anything else as an expression.</summary>
    public static string NameOf(Syntax source) => source switch
    {
        { Kind: not SyntaxKind.Call } => source.Name,
        { Name: Functions.Identity or Functions.Reading } => NameOf(source.Arguments[0]),
        _ => source.ToString().Replace(Functions.Identity, "", StringComparison.Ordinal)
            .Replace(Functions.Reading, "", StringComparison.Ordinal),
    };

    private static string Undefined(Syntax call, double operand)
    {
        var number = operand.ToString(CultureInfo.InvariantCulture);
        return call.Name switch
        {
            "/" or "%" when operand == 0 => "divides by zero. Guard it, as in if(b = 0, 0, a / b).",
            "log" when operand == 0 => "takes the log of 0. Use log1p, which allows 0.",
            "log" or "log1p" or "sqrt" => $"is not defined for {number}. Guard it with greatest() or if().",
            _ => "is too large for a number. Scale its values down.",
        };
    }
}
