using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using Ldof.Core;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>Reads a key from some slots in a row, and joins its parts with '|'.</summary>
internal sealed class KeyReader(EventDecoder decoder, EventFields fields, int firstSlot, int count)
{
    private static readonly Rejection TooLong =
        new(RejectReason.BadKey, $"The key is longer than {Limits.KeyBytes} bytes.");

    private readonly Part[] _parts = new Part[count];
    private readonly ByteBuffer _written = new();
    private readonly ByteBuffer _joined = new();

    private enum Form { Text, Container, Absent }

    private static ReadOnlySpan<byte> BinaryPrefix => "base64:"u8;

    /// <summary>A Kafka key as text. Text that looks encoded is encoded too, so that no two keys meet.</summary>
    public static byte[] AsText(byte[] key) =>
        key.Length > Limits.KeyBytes || (Utf8.IsValid(key) && !key.Contains((byte)0) && !key.StartsWith(BinaryPrefix))
            ? key
            : [.. BinaryPrefix, .. Encoding.ASCII.GetBytes(Convert.ToBase64String(key))];

    public Rejection? Read(out string? key)
    {
        _written.Length = 0;
        for (var i = 0; i < count; i++)
        {
            var text = decoder.AnyText(firstSlot + i);
            var form = !text.IsEmpty ? Form.Text
                : !(text = decoder.Container(firstSlot + i)).IsEmpty ? Form.Container
                : decoder.IsAbsent(firstSlot + i) ? Form.Absent
                : Form.Text;
            _parts[i] = new Part(form, _written.Add(text).Length);
        }

        // With the ends and forms, which tell how the bytes fall into parts.
        var hash = XxHash128.HashToUInt128(_written.Add(MemoryMarshal.AsBytes(_parts.AsSpan())).Span, seed: count);
        if ((key = fields.KnownKeys.Find(hash)) is not null)
        {
            return null;
        }

        var rejection = Join();
        if (rejection is null)
        {
            fields.KnownKeys.Add(hash, key = Utf8Text.Decode(_joined.Span));
        }

        return rejection;
    }

    /// <summary>A part may be empty, as long as it is there and some other part is not.</summary>
    private Rejection? Join()
    {
        int? firstAbsent = null;
        var (hasText, hasPairs) = (false, false);
        _joined.Length = 0;
        for (var i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> part = _written.Span[(i == 0 ? 0 : _parts[i - 1].End).._parts[i].End];
            if (_parts[i].Form == Form.Container && ObjectKey.Spell(part) is { } pairs)
            {
                part = pairs;
                hasPairs |= !part.IsEmpty;
            }
            else if (_parts[i].Form != Form.Text)
            {
                part = [];
                firstAbsent ??= firstSlot + i;
            }

            hasText |= !part.IsEmpty;
            if (part.Length > Limits.KeyBytes
                || _joined.Add(i > 0 ? "|"u8 : []).AddMarked(part, count > 1 ? @"|\"u8 : []).Length > Limits.KeyBytes)
            {
                return TooLong;
            }
        }

        // OTLP leaves out a list of attributes that is empty, and the other lists still name the series.
        return hasText && (firstAbsent is null || hasPairs)
            ? null
            : new Rejection(RejectReason.BadKey, Describe(firstAbsent ?? firstSlot));
    }

    private string Describe(int slot)
    {
        if (fields.Names[slot] == EventFields.RecordKey)
        {
            return $"The record has no Kafka key, which {fields.OptionOf(slot)} @key needs.";
        }

        return decoder.Container(slot) is { IsEmpty: false } json && ObjectKey.Spell(json) is not null
            ? $"{SafeText.Quote(fields.Names[slot])} is empty."
            : decoder.DescribeMissing(slot);
    }

    private readonly record struct Part(Form Form, int End);
}
