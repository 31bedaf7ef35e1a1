using System.Text;
using System.Text.Unicode;
using Ldof.Core;
using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>Joins key fields with '|', and reuses the strings of recent keys.</summary>
internal sealed class KeyBuilder(int fieldCount)
{
    private const int CacheSize = 16384;

    // Escaping at most doubles a part, and each part brings one separator.
    private readonly byte[] _bytes = new byte[fieldCount == 0 ? 0 : 3 * Limits.KeyBytes];
    private readonly char[] _chars = new char[fieldCount == 0 ? 0 : Limits.KeyBytes];
    private readonly HashSet<string> _recent = new(StringComparer.Ordinal);
    private int _length;
    private int _parts;

    private static ReadOnlySpan<byte> BinaryPrefix => "base64:"u8;

    /// <summary>A Kafka key as text. Text that looks encoded is encoded too, so that no two keys meet.</summary>
    public static ReadOnlySpan<byte> AsText(ReadOnlySpan<byte> key) =>
        key.Length > Limits.KeyBytes || (Utf8.IsValid(key) && !key.Contains((byte)0) && !key.StartsWith(BinaryPrefix))
            ? key
            : (byte[])[.. BinaryPrefix, .. Encoding.ASCII.GetBytes(Convert.ToBase64String(key))];

    public void Clear()
    {
        _length = 0;
        _parts = 0;
    }

    /// <summary>False when the key has grown too long.</summary>
    public bool TryAdd(ReadOnlySpan<byte> part)
    {
        if (_length + part.Length > Limits.KeyBytes)
        {
            return false;
        }

        if (_parts++ > 0)
        {
            _bytes[_length++] = (byte)'|';
        }

        foreach (var b in part)
        {
            if (fieldCount > 1 && b is (byte)'|' or (byte)'\\')
            {
                _bytes[_length++] = (byte)'\\';
            }

            _bytes[_length++] = b;
        }

        return _length <= Limits.KeyBytes;
    }

    public string Build()
    {
        var bytes = _bytes.AsSpan(0, _length);
        if (Utf8.ToUtf16(bytes, _chars, out _, out var count, replaceInvalidSequences: false) != default)
        {
            return Utf8Text.Decode(bytes);
        }

        if (!_recent.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(_chars.AsSpan(0, count), out var key))
        {
            if (_recent.Count == CacheSize)
            {
                _recent.Clear();
            }

            _recent.Add(key = new string(_chars, 0, count));
        }

        return key;
    }
}
