using System.Buffers;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Ldof.Core;

namespace Ldof.Formats.Json;

/// <summary>
/// Spells an object, or a list of key and value pairs, as <c>code=500,job=shop</c>. The pairs are sorted, so their
/// order in the record does not matter.
/// </summary>
internal sealed class ObjectKey
{
    private const int MostSpelledBytes = 4 * 1024 * 1024;
    private const int EntryBytes = 64;

    private readonly Dictionary<UInt128, byte[]?> _spelled = [];
    private readonly ArrayBufferWriter<byte> _pairs = new();
    private readonly ArrayBufferWriter<byte> _joined = new();
    private readonly List<Range> _ranges = [];
    private readonly Comparison<Range> _byText;
    private int _spelledBytes;

    public ObjectKey() => _byText = (a, b) => _pairs.WrittenSpan[a].SequenceCompareTo(_pairs.WrittenSpan[b]);

    /// <summary>False for a list of anything but pairs.</summary>
    /// <param name="json">A valid object or array. Of a huge one, only enough is spelled to be too long.</param>
    public bool TrySpell(ReadOnlySpan<byte> json, out ReadOnlySpan<byte> text)
    {
        // Series come again and again, and sorting their labels costs more than all else in reading them.
        var hash = XxHash128.HashToUInt128(json);
        if (!_spelled.TryGetValue(hash, out var known))
        {
            if (_spelledBytes > MostSpelledBytes)
            {
                _spelled.Clear();
                _spelledBytes = 0;
            }

            _spelled[hash] = known = TrySpellAnew(json, out var spelled) ? spelled.ToArray() : null;
            _spelledBytes += EntryBytes + spelled.Length;
        }

        text = known;
        return known is not null;
    }

    private bool TrySpellAnew(ReadOnlySpan<byte> json, out ReadOnlySpan<byte> text)
    {
        text = [];
        _pairs.ResetWrittenCount();
        _joined.ResetWrittenCount();
        _ranges.Clear();
        var reader = new Utf8JsonReader(json, JsonScanner.Options);
        reader.Read();
        if (reader.TokenType == JsonTokenType.StartObject)
        {
            AddMembers(ref reader, prefix: []);
        }
        else if (!TryAddPairs(ref reader))
        {
            return false;
        }

        _ranges.Sort(_byText);
        foreach (var range in _ranges)
        {
            _joined.Write(_joined.WrittenCount > 0 ? ","u8 : []);
            _joined.Write(_pairs.WrittenSpan[range]);
        }

        text = _joined.WrittenSpan;
        return true;
    }

    private bool TryAddPairs(ref Utf8JsonReader reader)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.StartObject)
        {
            Utf8JsonReader name = default;
            Utf8JsonReader value = default;
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var member = JsonText.Content(reader);
                var isName = member.SequenceEqual("key"u8) || member.SequenceEqual("name"u8);
                var isValue = member.SequenceEqual("value"u8);
                reader.Read();
                name = isName ? reader : name;
                value = isValue ? reader : value;
                reader.Skip();
            }

            if (name.TokenType != JsonTokenType.String || value.TokenType == JsonTokenType.None)
            {
                return false;
            }

            Unwrap(ref value);
            Add(ref value, JsonText.Content(name));
        }

        return reader.TokenType == JsonTokenType.EndArray;
    }

    /// <summary>OTLP wraps each value in its type, as in {"stringValue": "api"}.</summary>
    private static void Unwrap(ref Utf8JsonReader value)
    {
        var inner = value;
        if (inner.TokenType == JsonTokenType.StartObject && inner.Read()
            && inner.TokenType == JsonTokenType.PropertyName && inner.ValueSpan.EndsWith("Value"u8))
        {
            inner.Read();
            value = inner;
        }
    }

    private void AddMembers(ref Utf8JsonReader reader, scoped ReadOnlySpan<byte> prefix)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = JsonText.Content(reader);
            reader.Read();
            Add(ref reader, prefix.IsEmpty ? name : [.. prefix, (byte)'.', .. name]);
        }
    }

    private void Add(ref Utf8JsonReader value, scoped ReadOnlySpan<byte> name)
    {
        if (_pairs.WrittenCount > Limits.KeyBytes || value.TokenType == JsonTokenType.Null)
        {
            value.Skip();
        }
        else if (name.Length > Limits.KeyBytes)
        {
            AddPair(name, []);
            value.Skip();
        }
        else if (value.TokenType == JsonTokenType.StartObject)
        {
            AddMembers(ref value, name);
        }
        else if (value.TokenType == JsonTokenType.StartArray)
        {
            for (var index = 0; value.Read() && value.TokenType != JsonTokenType.EndArray; index++)
            {
                Add(ref value, [.. name, .. Encoding.ASCII.GetBytes($"[{index}]")]);
            }
        }
        else
        {
            AddPair(name, JsonText.Content(value));
        }
    }

    private void AddPair(ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        var start = _pairs.WrittenCount;
        Escape(name);
        _pairs.Write("="u8);
        Escape(value);
        _ranges.Add(start.._pairs.WrittenCount);
    }

    private void Escape(ReadOnlySpan<byte> text)
    {
        text = text[..Math.Min(text.Length, Limits.KeyBytes)];
        while (text.IndexOfAny(@",=\"u8) is >= 0 and var at)
        {
            _pairs.Write(text[..at]);
            _pairs.Write([(byte)'\\', text[at]]);
            text = text[(at + 1)..];
        }

        _pairs.Write(text);
    }
}
