using System.Globalization;
using System.Text;

namespace Ldof.Formats.Values;

/// <summary>Numbers in one text, as nginx writes the times of a request that it retried: "0.065, 0.031".</summary>
internal static class NumberList
{
    private static readonly byte[] Empty = [.. "[]"u8];

    /// <summary>The numbers as a JSON array, without those that are missing; null for any other text.</summary>
    public static byte[]? ToJson(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty)
        {
            return Empty;
        }

        // Without its space, a comma may be a decimal mark and a colon part of a time.
        var json = new StringBuilder("[");
        foreach (var item in Utf8Text.Decode(text).Split([", ", " : "], StringSplitOptions.TrimEntries))
        {
            var bytes = Encoding.UTF8.GetBytes(item);
            if (Numbers.TryParse(bytes, out var number))
            {
                json.Append(json.Length > 1 ? "," : "").Append(number.ToString(CultureInfo.InvariantCulture));
            }
            else if (!Words.IsMissing(bytes))
            {
                return null;
            }
        }

        return Encoding.UTF8.GetBytes(json.Append(']').ToString());
    }
}
