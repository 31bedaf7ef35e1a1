using System.Globalization;
using System.Runtime.CompilerServices;
using Ldof.Core.Expressions.Parsing;
using Ldof.Core.Numerics;

namespace Ldof.Core.Expressions;

/// <summary>Values first, then the reasons for having none. Of two reasons, the later one is passed on.</summary>
internal enum ValueKind
{
    Number,
    Text,

    /// <summary>Text such as "NA" or "-". It is text beside text, and missing as a number.</summary>
    Blank,

    Missing,

    /// <summary>The key has no earlier event to compare with.</summary>
    NoPast,

    /// <summary>A word stood where a number was needed.</summary>
    NotANumber,

    /// <summary>A division by zero or the like.</summary>
    Undefined,
}

/// <summary>What a field holds or an expression gives. It points into the record, and so allocates nothing.</summary>
/// <param name="number">Finite, or NaN for text that is no number.</param>
/// <param name="text">UTF-8. A number has the text that it was written as, or none if it was worked out.</param>
internal readonly ref struct Value(ValueKind kind, double number = double.NaN, ReadOnlySpan<byte> text = default)
{
    /// <summary>Room for any number as text.</summary>
    public const int NumberBytes = 32;

    public static Value Missing => new(ValueKind.Missing);

    public ValueKind Kind { get; } = kind;

    public double Number { get; } = number;

    public ReadOnlySpan<byte> Text { get; } = text;

    /// <summary>The field or operation to blame, if this turns out to be of no use.</summary>
    public Syntax? Source { get; init; }

    public bool IsNumber => Kind == ValueKind.Number;

    public bool Exists => Kind <= ValueKind.Blank;

    public bool IsTrue => IsNumber && Number != 0;

    public static Value Of(double number) => new(ValueKind.Number, number);

    public static Value Of(bool truth) => new(ValueKind.Number, truth ? 1 : 0);

    public static Value Worse(Value a, Value b) => b.Kind > a.Kind ? b : a;

    /// <summary>A number, or the reason that there is none.</summary>
    [MethodImpl(Hot.Inline)]
    public Value AsNumber()
    {
        var kind = Kind switch
        {
            ValueKind.Text => double.IsNaN(Number) ? ValueKind.NotANumber : ValueKind.Number,
            ValueKind.Blank => ValueKind.Missing,
            _ => Kind,
        };
        return new Value(kind, Number, Text) { Source = Source };
    }

    /// <summary>1.50 and 1.5 give the same text. Whole numbers keep their digits, as ids may be long.</summary>
    public ReadOnlySpan<byte> AsText(Span<byte> buffer)
    {
        if (!IsNumber || (!Text.IsEmpty && !Text.ContainsAnyExceptInRange((byte)'0', (byte)'9')))
        {
            return Text;
        }

        // Adding 0 turns -0 into 0.
        (Number + 0.0).TryFormat(buffer, out var length, provider: CultureInfo.InvariantCulture);
        return buffer[..length];
    }
}
