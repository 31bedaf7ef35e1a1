using System.Buffers;
using System.IO.Hashing;
using System.Text;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>The labels of the events that are being written. Inner ones are added to outer ones, and cut off.</summary>
internal sealed class LabelSet
{
    /// <summary>What the labels may take of a key, which leaves the rest to the metric's name.</summary>
    private const int Longest = 768;

    /// <summary>What JSON or a key escapes.</summary>
    private static readonly SearchValues<byte> Marks =
        SearchValues.Create([.. Enumerable.Range(0, ' ').Select(control => (byte)control), .. "\"\\,=|"u8]);

    private readonly ByteBuffer _json = new();

    /// <summary>For each label, where it ends, and the size in a key of all up to there.</summary>
    private readonly List<(int End, int Size)> _ends = [];

    private byte[]? _abridged;

    public int Count
    {
        get => _ends.Count;
        set
        {
            _ends.RemoveRange(value, _ends.Count - value);
            _json.Length = value == 0 ? 0 : _ends[^1].End;
            _abridged = null;
        }
    }

    /// <summary>The members of a JSON object.</summary>
    public ReadOnlySpan<byte> Json => _json.Length == 0 ? []
        : _ends[^1].Size <= Longest ? _json.Span[1..]
        : _abridged ??= Abridge();

    /// <summary>As in Prometheus, an empty label is the same as none.</summary>
    public void Add(scoped ReadOnlySpan<byte> name, scoped ReadOnlySpan<byte> value)
    {
        if (value.IsEmpty)
        {
            return;
        }

        var (start, size) = _ends.Count == 0 ? default : _ends[^1];
        if (name.ContainsAny(Marks) || value.ContainsAny(Marks))
        {
            _json.Add(",\""u8).AddEscaped(name).Add("\":\""u8).AddEscaped(value).Add("\""u8);
            size += SizeInKey(_json.Span[start..]);
        }
        else
        {
            // Its only mark is the comma before it.
            size += _json.Add(",\""u8).Add(name).Add("\":\""u8).Add(value).Add("\""u8).Length - start + 2;
        }

        _ends.Add((_json.Length, size));
        _abridged = null;
    }

    /// <summary>At most. A key escapes some bytes twice over.</summary>
    private static int SizeInKey(ReadOnlySpan<byte> json) =>
        json.Length + (2 * (json.Count((byte)',') + json.Count((byte)'=') + json.Count((byte)'|')))
        + (3 * json.Count((byte)'\\'));

    /// <summary>The shortest labels that fit, and a hash that stands for the rest, whatever their order.</summary>
    private byte[] Abridge()
    {
        var labels = _ends.Select((own, i) => _json.Span[(i == 0 ? 0 : _ends[i - 1].End)..own.End].ToArray())
            .Select(label => (Json: label, Hash: XxHash3.HashToUInt64(label)))
            .OrderBy(label => (label.Json.Length, label.Hash))
            .ToList();
        var room = Longest - 32;
        var kept = labels.TakeWhile(label => (room -= SizeInKey(label.Json)) >= 0).ToList();
        var hash = labels.Skip(kept.Count).Aggregate(0UL, (sum, label) => unchecked(sum + label.Hash));
        return [.. Encoding.ASCII.GetBytes($"\"_more\":\"{hash:x16}\""), .. kept.SelectMany(label => label.Json)];
    }
}
