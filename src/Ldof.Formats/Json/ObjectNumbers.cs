using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>The numbers directly under one object, in the order of their names.</summary>
internal sealed class ObjectNumbers
{
    private const int LongestName = 256;

    /// <summary>Members that are the key, the time or the label.</summary>
    private readonly byte[][] _leftOut;

    private readonly ArrayBufferWriter<byte> _names = new();
    private readonly List<Member> _members = [];
    private readonly Comparison<Member> _byName;

    private ObjectNumbers(string path, EventFields fields)
    {
        Path = path;
        _byName = (a, b) => NameOf(a).SequenceCompareTo(NameOf(b)) is not 0 and var order
            ? order
            : b.Value.Start - a.Value.Start;
        _leftOut =
        [
            .. from name in fields.Names
               where name.StartsWith(path + ".", StringComparison.OrdinalIgnoreCase) && fields.RoleOf(name) is not null
               select Encoding.UTF8.GetBytes(name[(path.Length + 1)..]),
        ];
    }

    public string Path { get; }

    /// <summary>Holds at most one more than the limit on features.</summary>
    public List<JsonToken> Values { get; } = [];

    /// <summary>Null unless the feature is written as <c>fields.*</c>.</summary>
    public static ObjectNumbers? For(string feature, EventFields fields) =>
        EventFields.ObjectOf(feature) is { } path ? new ObjectNumbers(path, fields) : null;

    public IEnumerable<string> Names() => _members.Select(member => $"{Path}.{Utf8Text.Decode(NameOf(member))}");

    /// <param name="start">Where the object starts, as tokens count.</param>
    /// <param name="shape">Takes the names, to tell one set of them from another.</param>
    public Rejection? Read(ReadOnlySpan<byte> json, int start, ArrayBufferWriter<byte> shape)
    {
        if (!TryCollect(json, start))
        {
            return new Rejection(
                RejectReason.TooLarge, $"A name under {SafeText.Quote(Path)} is longer than {LongestName} bytes.");
        }

        // Of two values with one name the later wins, as everywhere.
        _members.Sort(_byName);
        Values.Clear();
        foreach (var member in CollectionsMarshal.AsSpan(_members))
        {
            if (Values.Count == 0 || !NameOf(member).SequenceEqual(NameOf(_members[Values.Count - 1])))
            {
                _members[Values.Count] = member;
                Values.Add(member.Value);
                shape.Write(MemoryMarshal.AsBytes([NameOf(member).Length]));
                shape.Write(NameOf(member));
            }
        }

        CollectionsMarshal.SetCount(_members, Values.Count);
        return Values.Count > 0
            ? null
            : new Rejection(RejectReason.MissingFeature, $"{SafeText.Quote(Path)} has no number directly under it.");
    }

    private ReadOnlySpan<byte> NameOf(Member member) => _names.WrittenSpan[member.Name];

    private bool TryCollect(ReadOnlySpan<byte> json, int start)
    {
        _names.ResetWrittenCount();
        _members.Clear();
        var reader = new Utf8JsonReader(json, JsonScanner.Options);
        reader.Read();
        while (_members.Count <= Limits.Features && reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = JsonText.Content(reader);
            reader.Read();
            if (reader.TokenType == JsonTokenType.Number && !IsLeftOut(name))
            {
                if (name.Length > LongestName)
                {
                    return false;
                }

                var at = start + (int)reader.TokenStartIndex;
                var value = new JsonToken(JsonTokenType.Number, at, reader.ValueSpan.Length);
                _members.Add(new Member(_names.WrittenCount..(_names.WrittenCount + name.Length), value));
                _names.Write(name);
            }

            reader.Skip();
        }

        return true;
    }

    private bool IsLeftOut(ReadOnlySpan<byte> name)
    {
        foreach (var other in _leftOut)
        {
            if (name.SequenceEqual(other) || Ascii.EqualsIgnoreCase(name, other))
            {
                return true;
            }
        }

        return false;
    }

    private readonly record struct Member(Range Name, JsonToken Value);
}
