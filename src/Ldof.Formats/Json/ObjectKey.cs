using System.Text;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>
/// Spells an object, or a list of key and value pairs, as <c>code=500,job=shop</c>. The pairs are sorted, so their
/// order in the record does not matter.
/// </summary>
internal sealed class ObjectKey
{
    private readonly ByteBuffer _pairs = new();
    private readonly ByteBuffer _joined = new();
    private readonly List<Range> _ranges = [];
    private readonly Comparison<Range> _byText;

    public ObjectKey() => _byText = (a, b) => _pairs.Span[a].SequenceCompareTo(_pairs.Span[b]);

    private static ReadOnlySpan<byte> Marks => @",=\"u8;

    /// <summary>False for a list of anything but pairs. The text is valid until the next call.</summary>
    /// <param name="json">A valid object or array. Of a huge one, only enough is spelled to be too long.</param>
    public bool TrySpell(ReadOnlySpan<byte> json, out ReadOnlySpan<byte> text)
    {
        text = [];
        _pairs.Length = 0;
        _joined.Length = 0;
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
            _joined.Add(_joined.Length > 0 ? ","u8 : []).Add(_pairs.Span[range]);
        }

        text = _joined.Span;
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
        if (_pairs.Length > Limits.KeyBytes || value.TokenType == JsonTokenType.Null)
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
        var start = _pairs.Length;
        _pairs.AddMarked(name[..Math.Min(name.Length, Limits.KeyBytes)], Marks).Add("="u8)
            .AddMarked(value[..Math.Min(value.Length, Limits.KeyBytes)], Marks);
        _ranges.Add(start.._pairs.Length);
    }
}
