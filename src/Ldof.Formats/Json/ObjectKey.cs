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
    private readonly List<Range> _ranges = [];

    private static ReadOnlySpan<byte> Marks => @",=\"u8;

    /// <summary>Null for a list of anything but pairs. Of a huge value, just enough to be too long.</summary>
    public static byte[]? Spell(JsonElement value)
    {
        var key = new ObjectKey();
        key.AddMembers(value, prefix: []);
        return value.Items().All(key.TryAddPair) ? key.Join() : null;
    }

    /// <param name="json">A valid object or array.</param>
    public static byte[]? Spell(ReadOnlySpan<byte> json)
    {
        using var parsed = JsonElements.ParseFirst(json);
        return Spell(parsed.RootElement);
    }

    private bool TryAddPair(JsonElement pair)
    {
        JsonElement name = default, value = default;
        foreach (var member in pair.Members())
        {
            var role = member.Utf8Name();
            name = role.SequenceEqual("key"u8) || role.SequenceEqual("name"u8) ? member.Value : name;
            value = role.SequenceEqual("value"u8) ? member.Value : value;
        }

        if (name.ValueKind != JsonValueKind.String || value.ValueKind == JsonValueKind.Undefined)
        {
            return false;
        }

        // OTLP wraps each value in its type, as in {"stringValue": "api"}.
        var wrapped = value.Members().Take(1).Where(member => member.Utf8Name().EndsWith("Value"u8));
        Add(wrapped.Select(member => member.Value).FirstOrDefault(value), name.Text());
        return true;
    }

    private void AddMembers(JsonElement value, ReadOnlySpan<byte> prefix)
    {
        foreach (var member in value.Members())
        {
            Add(member.Value, prefix.IsEmpty ? member.Utf8Name() : [.. prefix, (byte)'.', .. member.Utf8Name()]);
        }
    }

    private void Add(JsonElement value, ReadOnlySpan<byte> name)
    {
        if (_pairs.Length > Limits.KeyBytes || value.ValueKind == JsonValueKind.Null)
        {
            return;
        }

        if (name.Length > Limits.KeyBytes || value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
        {
            var text = value.Text();
            var start = _pairs.Length;
            _pairs.AddMarked(name[..Math.Min(name.Length, Limits.KeyBytes)], Marks).Add("="u8)
                .AddMarked(text[..Math.Min(text.Length, Limits.KeyBytes)], Marks);
            _ranges.Add(start.._pairs.Length);
            return;
        }

        AddMembers(value, name);
        foreach (var (index, item) in value.Items().Index())
        {
            Add(item, [.. name, .. Encoding.ASCII.GetBytes($"[{index}]")]);
        }
    }

    private byte[] Join()
    {
        var joined = new ByteBuffer();
        _ranges.Sort((a, b) => _pairs.Span[a].SequenceCompareTo(_pairs.Span[b]));
        _ranges.ForEach(range => joined.Add(joined.Length > 0 ? ","u8 : []).Add(_pairs.Span[range]));
        return joined.Span.ToArray();
    }
}
