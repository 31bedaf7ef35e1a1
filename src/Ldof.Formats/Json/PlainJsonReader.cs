using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json;
using Ldof.Core.Numerics;

namespace Ldof.Formats.Json;

/// <summary>
/// The fast path for JSON as programs write it: no escapes, and at most one space after a punctuation mark. It gives up
/// on anything else, valid or not, and leaves the verdict to <see cref="Utf8JsonReader"/>.
/// </summary>
/// <remarks>Every step is inlined, which lets the reader live in registers.</remarks>
internal ref struct PlainJsonReader(ReadOnlySpan<byte> json, int at)
{
    private readonly ReadOnlySpan<byte> _json = json;

    public int At { get; set; } = at;

    /// <summary>0 at the end, which no rule accepts.</summary>
    public readonly byte Next
    {
        [MethodImpl(Hot.Inline)]
        get => (uint)At < (uint)_json.Length ? _json[At] : (byte)0;
    }

    /// <summary>Takes a punctuation mark and the space that may follow it.</summary>
    [MethodImpl(Hot.Inline)]
    public bool TryTake(char mark)
    {
        if (Next != mark)
        {
            return false;
        }

        At++;
        if (Next == ' ')
        {
            At++;
        }

        return true;
    }

    [MethodImpl(Hot.Inline)]
    public bool TrySkipString()
    {
        if (Next != '"')
        {
            return false;
        }

        At++;
        SkipLetters();
        var isClosed = Next == '"';
        At++;
        return isClosed;
    }

    /// <summary>Skips the next value, but stays at the start of an object or array. None if it is not plain.</summary>
    [MethodImpl(Hot.Inline)]
    public JsonTokenType ReadValue() => Next switch
    {
        (byte)'"' => TrySkipString() ? JsonTokenType.String : JsonTokenType.None,
        <= (byte)'9' => TrySkipNumber() ? JsonTokenType.Number : JsonTokenType.None,
        (byte)'{' => JsonTokenType.StartObject,
        (byte)'[' => JsonTokenType.StartArray,
        _ when TrySkip("true"u8) => JsonTokenType.True,
        _ when TrySkip("false"u8) => JsonTokenType.False,
        _ => TrySkip("null"u8) ? JsonTokenType.Null : JsonTokenType.None,
    };

    [MethodImpl(Hot.Inline)]
    private bool TrySkip(ReadOnlySpan<byte> word)
    {
        var isThere = _json[At..].StartsWith(word);
        At += isThere ? word.Length : 0;
        return isThere;
    }

    /// <summary>Goes on to the next quote, backslash or control character.</summary>
    [MethodImpl(Hot.Inline)]
    private void SkipLetters()
    {
        for (; At <= _json.Length - Vector128<byte>.Count; At += Vector128<byte>.Count)
        {
            var bytes = Vector128.Create(_json[At..]);
            var stops = Vector128.Equals(bytes, Vector128.Create((byte)'"'))
                | Vector128.Equals(bytes, Vector128.Create((byte)'\\'))
                | Vector128.LessThan(bytes, Vector128.Create((byte)' '));
            if (stops.ExtractMostSignificantBits() is not 0 and var found)
            {
                At += BitOperations.TrailingZeroCount(found);
                return;
            }
        }

        while (Next is >= (byte)' ' and not ((byte)'"' or (byte)'\\'))
        {
            At++;
        }
    }

    [MethodImpl(Hot.Inline)]
    private bool TrySkipNumber()
    {
        At += Next == '-' ? 1 : 0;
        var first = Next;
        var digits = SkipDigits();
        var isValid = digits == 1 || (digits > 1 && first != '0');
        if (Next == '.')
        {
            At++;
            isValid &= SkipDigits() > 0;
        }

        if (Next is (byte)'e' or (byte)'E')
        {
            At++;
            At += Next is (byte)'+' or (byte)'-' ? 1 : 0;
            isValid &= SkipDigits() > 0;
        }

        return isValid;
    }

    [MethodImpl(Hot.Inline)]
    private int SkipDigits()
    {
        var start = At;
        if (At <= _json.Length - Vector128<byte>.Count)
        {
            // At one go, as a loop would guess wrong at where each number ends.
            var digits = Vector128.Create(_json[At..]) - Vector128.Create((byte)'0');
            var isDigit = Vector128.LessThan(digits, Vector128.Create((byte)10)).ExtractMostSignificantBits();
            At += BitOperations.TrailingZeroCount(~isDigit);
        }

        while (char.IsAsciiDigit((char)Next))
        {
            At++;
        }

        return At - start;
    }
}
