using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Ldof.Core;

namespace Ldof.Formats.Registry;

/// <summary>How the values of any binary format are spelt in JSON, and how much of it a record may make.</summary>
internal static class JsonOutput
{
    public const int LargestScale = 1000;

    private const int LongestDecimal = 128;

    /// <summary>This also bounds the time: a billion nulls take no bytes in Avro, but do in JSON.</summary>
    public static bool IsTooLarge(Utf8JsonWriter json) => json.BytesCommitted + json.BytesPending > Limits.RecordBytes;

    public static bool IsTooDeep(Utf8JsonWriter json) => json.CurrentDepth > Limits.Nesting;

    public static void CheckBounds(Utf8JsonWriter json)
    {
        if (IsTooDeep(json) || IsTooLarge(json))
        {
            throw new InvalidDataException();
        }
    }

    /// <summary>In the fewest digits that tell it from its neighbours, so that the float 0.1 is read as 0.1.</summary>
    public static void WriteReal<T>(this Utf8JsonWriter json, T value)
        where T : IFloatingPoint<T>
    {
        Span<byte> text = stackalloc byte[32];
        value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture);
        if (T.IsFinite(value))
        {
            json.WriteRawValue(text[..length], skipInputValidation: true);
        }
        else
        {
            json.WriteStringValue(text[..length]);
        }
    }

    /// <param name="bytes">The digits as one whole number, big-endian and in two's complement.</param>
    /// <param name="scale">How many of them follow the point.</param>
    public static void WriteDecimal(this Utf8JsonWriter json, ReadOnlySpan<byte> bytes, int scale)
    {
        if (bytes.Length > LongestDecimal || scale is < -LargestScale or > LargestScale)
        {
            throw new InvalidDataException("a decimal has too many digits");
        }

        var unscaled = new BigInteger(bytes, isBigEndian: true);
        var digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture);
        var number = scale switch
        {
            0 => digits,
            < 0 => $"{digits}e{-scale}",
            _ => digits.PadLeft(scale + 1, '0').Insert(Math.Max(1, digits.Length - scale), "."),
        };
        json.WriteRawValue(unscaled.Sign < 0 ? "-" + number : number);
    }

    /// <param name="ticks">Null for a date past the year 9999, which some write for "never".</param>
    public static void WriteTime(this Utf8JsonWriter json, long? ticks)
    {
        if (ticks is null)
        {
            json.WriteNullValue();
        }
        else
        {
            json.WriteStringValue(new DateTime(ticks.Value, DateTimeKind.Utc));
        }
    }
}
