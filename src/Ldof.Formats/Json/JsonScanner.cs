using System.Runtime.CompilerServices;
using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Numerics;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Where a value lies in its record. The default stands for an absent one.</summary>
/// <param name="IsLoose">Its name matched only in another letter case.</param>
internal readonly record struct JsonToken(
    JsonTokenType Type, int Start, int Length, bool IsEscaped = false, bool IsLoose = false);

/// <summary>Finds the wanted values of a record in one pass, which also checks that all of it is JSON.</summary>
internal sealed class JsonScanner(PathTree paths)
{
    private const int NotPlain = -1;

    private readonly JsonToken[] _tokens = new JsonToken[paths.Names.Count];

    private readonly List<JsonToken>?[] _elements =
        [.. paths.Names.Select(name => PathTree.IsSpread(name) ? new List<JsonToken>() : null)];

    /// <summary>The JSON found inside strings. A token's start counts on from the record into this.</summary>
    private readonly ByteBuffer _inner = new();

    private ArraySegment<byte> _json;

    /// <summary>Where the text that is being read starts, as tokens count.</summary>
    private int _origin;

    public static JsonReaderOptions Options => new() { MaxDepth = Limits.Nesting };

    /// <summary>A slot's value; for a whole-array slot, the start of its array.</summary>
    public ref readonly JsonToken this[int slot] => ref _tokens[slot];

    /// <summary>Null unless the slot is a whole array. Holds at most one more than the limit on features.</summary>
    public List<JsonToken>? Elements(int slot) => _elements[slot];

    [MethodImpl(Hot.Inline)]
    public ArraySegment<byte> Raw(JsonToken token) => token.Start < _json.Count
        ? _json.Slice(token.Start, token.Length)
        : _inner.Segment.Slice(token.Start - _json.Count, token.Length);

    /// <returns>The type of the record's first token.</returns>
    /// <exception cref="JsonException">The record is not one JSON value.</exception>
    public JsonTokenType Scan(ArraySegment<byte> json)
    {
        Start(json);
        if (json.AsSpan() is [(byte)'{', ..] text
            && VisitPlain(text, 0, paths.Root, isLoose: false, depth: 1) == text.Length)
        {
            return JsonTokenType.StartObject;
        }

        Array.Clear(_tokens);
        var reader = new Utf8JsonReader(json, Options);
        reader.Read();
        var type = reader.TokenType;
        Visit(ref reader, type == JsonTokenType.StartObject ? paths.Root : paths.Bare, isLoose: false);

        // Throws if anything follows the value.
        reader.Read();
        return type;
    }

    /// <summary>Scans the element that a reader of this valid array stands on.</summary>
    public void ScanElement(ArraySegment<byte> array, ref Utf8JsonReader reader)
    {
        Start(array);
        Visit(ref reader, paths.Root, isLoose: false);
    }

    private void Start(ArraySegment<byte> json)
    {
        _json = json;
        _inner.Length = 0;
        Array.Clear(_tokens);
    }

    /// <summary>The fast path, for the object or array that opens at a place. It leaves wanted arrays alone.</summary>
    /// <returns>Where that ends, or <see cref="NotPlain"/>.</returns>
    [MethodImpl(Hot.Path)]
    private int VisitPlain(ReadOnlySpan<byte> json, int at, PathNode? node, bool isLoose, int depth)
    {
        var reader = new PlainJsonReader(json, at);
        var isObject = reader.TryTake('{');
        if (depth >= Limits.Nesting || (!isObject && (node is { LooksInside: true } || !reader.TryTake('['))))
        {
            return NotPlain;
        }

        var closer = isObject ? '}' : ']';
        var next = 0;
        for (var hasMore = reader.Next != closer; hasMore; hasMore = reader.TryTake(','))
        {
            PathNode? child = null;
            var isExact = true;
            if (isObject)
            {
                var nameStart = reader.At + 1;
                if (!reader.TrySkipString())
                {
                    return NotPlain;
                }

                child = node?.Find(json[nameStart..(reader.At - 1)], ref next, out isExact);
                if (!reader.TryTake(':'))
                {
                    return NotPlain;
                }
            }

            var start = reader.At;
            var type = reader.ReadValue();
            if (type is JsonTokenType.StartObject or JsonTokenType.StartArray)
            {
                reader.At = VisitPlain(json, start, child, isLoose || !isExact, depth + 1);
            }

            var quotes = type == JsonTokenType.String ? 1 : 0;
            if (type == JsonTokenType.None || reader.At == NotPlain || (quotes > 0 && child is { LooksInside: true }))
            {
                return NotPlain;
            }

            if (child is not null)
            {
                var length = reader.At - start - (2 * quotes);
                var token = new JsonToken(type, start + quotes, length, IsLoose: isLoose || !isExact);
                Put(child.Slots, token);
                Put(child.ContainerSlots, token);
            }
        }

        return reader.Next == closer ? reader.At + 1 : NotPlain;
    }

    private void Visit(ref Utf8JsonReader reader, PathNode? node, bool isLoose)
    {
        if (node is null)
        {
            reader.Skip();
            return;
        }

        var token = ReadValue(ref reader, node, isLoose);
        Put(node.Slots, token);
        if (node.LooksInside)
        {
            var isString = token.Type == JsonTokenType.String;
            Put(node.ContainerSlots, isString ? ReadInside(JsonText.Content(reader), node, isLoose) ?? token : token);
        }
    }

    /// <summary>Reads to the end of a value, and visits what is wanted inside it.</summary>
    private JsonToken ReadValue(ref Utf8JsonReader reader, PathNode node, bool isLoose)
    {
        var type = reader.TokenType;
        var start = (int)reader.TokenStartIndex + (type == JsonTokenType.String ? 1 : 0);
        if (type == JsonTokenType.StartObject)
        {
            VisitObject(ref reader, node, isLoose);
        }
        else if (type == JsonTokenType.StartArray)
        {
            VisitArray(ref reader, node, isLoose);
        }
        else
        {
            return new JsonToken(type, _origin + start, reader.ValueSpan.Length, reader.ValueIsEscaped, isLoose);
        }

        return new JsonToken(type, _origin + start, (int)reader.BytesConsumed - start, IsLoose: isLoose);
    }

    /// <summary>Follows paths into a string; null if it holds no JSON.</summary>
    private JsonToken? ReadInside(ReadOnlySpan<byte> text, PathNode node, bool isLoose)
    {
        if (!JsonText.IsContainer(text))
        {
            return null;
        }

        var outer = _origin;
        _origin = _json.Count + _inner.Length;
        _inner.Add(text);
        var reader = new Utf8JsonReader(text, Options);
        reader.Read();
        var token = ReadValue(ref reader, node, isLoose);
        _origin = outer;
        return token;
    }

    [MethodImpl(Hot.Inline)]
    private void Put(int[] slots, JsonToken token)
    {
        foreach (var slot in slots)
        {
            if (_elements[slot] is { } elements)
            {
                elements[^1] = token;
            }
            else if (Takes(slot, token.IsLoose))
            {
                _tokens[slot] = token;
            }
        }
    }

    /// <summary>
    /// Of two values the later wins, as in most JSON readers, but a loose match never beats an exact one.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private bool Takes(int slot, bool isLoose) =>
        !isLoose || _tokens[slot] is { Type: JsonTokenType.None } or { IsLoose: true };

    private void VisitObject(ref Utf8JsonReader reader, PathNode node, bool isLoose)
    {
        var next = 0;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var child = node.Find(JsonText.Content(reader), ref next, out var isExact);
            reader.Read();
            Visit(ref reader, child, isLoose || !isExact);
        }
    }

    private void VisitArray(ref Utf8JsonReader reader, PathNode node, bool isLoose)
    {
        var each = node.Each is not null && Takes(node.SpreadSlots[0], isLoose) ? node.Each : null;
        foreach (var slot in each is null ? [] : node.SpreadSlots)
        {
            _tokens[slot] = new JsonToken(JsonTokenType.StartArray, 0, 0, IsLoose: isLoose);
            _elements[slot]!.Clear();
        }

        for (var index = 0; reader.Read() && reader.TokenType != JsonTokenType.EndArray; index++)
        {
            if (node.Elements?.GetValueOrDefault(index) is { } element)
            {
                var copy = reader;
                Visit(ref copy, element, isLoose);
            }

            each = index <= Limits.Features ? each : null;
            foreach (var slot in each is null ? [] : node.SpreadSlots)
            {
                _elements[slot]!.Add(default);
            }

            Visit(ref reader, each, isLoose);
        }
    }
}
