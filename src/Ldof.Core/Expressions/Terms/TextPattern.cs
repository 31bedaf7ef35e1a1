using System.Buffers;
using System.Text;

namespace Ldof.Core.Expressions.Terms;

/// <summary>
/// The words of a log message that stay the same from one to the next, with a star for each run of the others. Saved
/// state holds hashes of the results, so a change here makes every known message new.
/// </summary>
internal sealed class TextPattern(Term argument) : Term
{
    /// <summary>A message tells its kind at its start. What comes later is mostly detail, such as a list.</summary>
    private const int MostWords = 16;

    private const int MostBytes = 2048;

    /// <summary>A longer quotation is a message of its own, and no name.</summary>
    private const int MostQuotedSpaces = 2;

    private static readonly SearchValues<byte> Breaks = SearchValues.Create(" \t\r\n,;:=()[]{}<>|\"'`!?*#&^"u8);
    private static readonly SearchValues<byte> ValueEnds = SearchValues.Create(" \t\r\n,;)]}&"u8);
    private static readonly SearchValues<byte> VariableMarks = SearchValues.Create("0123456789/\\@%$.~"u8);
    private static readonly SearchValues<byte> Capitals = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ_"u8);
    private static readonly SearchValues<byte> Hex = SearchValues.Create("0123456789abcdefABCDEF"u8);
    private static readonly SearchValues<byte> Address = SearchValues.Create("0123456789abcdefABCDEF:"u8);

    private static readonly WordSet Values = new(
        "true false null nil none mon tue wed thu fri sat sun jan feb mar apr jun jul aug sep oct nov dec monday "
        + "tuesday wednesday thursday friday saturday sunday january february april june july august september october "
        + "november december localhost utc gmt");

    /// <summary>Beside a number, these change with its size.</summary>
    private static readonly WordSet Units = new(
        "b kb mb gb tb kib mib gib tib byte bytes ns us ms s sec secs second seconds m min mins minute minutes h hour "
        + "hours day days time times am pm may march");

    /// <summary>The word after one of these is a name, unless it carries the sentence on.</summary>
    private static readonly WordSet BeforeNames = new("user username account uid login host hostname");

    private static readonly WordSet Grammar = new(
        "a an the is was has had not no does did can cannot could may must will with without for from to in on of by "
        + "at and or user name key id login logout session error failure timeout down up unreachable");

    public override Value Evaluate(IFieldReader fields)
    {
        var value = argument.Evaluate(fields);
        return value.Exists
            ? new Value(ValueKind.Text, text: Of(value.AsText(stackalloc byte[Value.NumberBytes])))
            : value;
    }

    public static byte[] Of(scoped ReadOnlySpan<byte> text)
    {
        text = text[..Math.Min(text.Length, MostBytes)].TrimStart(" \t\r\n"u8);
        text = text.IndexOf((byte)'\n') is >= 0 and var lineEnd ? text[..lineEnd] : text;
        Span<byte> pattern = stackalloc byte[(2 * text.Length) + 4];
        var (length, words) = (0, 0);
        scoped ReadOnlySpan<byte> previous = [];
        for (var at = 0; at < text.Length && words < MostWords;)
        {
            var rest = text[at..];
            var variable = VariableLength(rest, before: at > 0 ? text[at - 1] : (byte)' ');
            var size = variable > 0 ? variable : WordLength(rest);
            at += Math.Max(size, 1);
            var word = variable > 0 ? "*"u8 : Constant(rest[..size].Trim("-+._"u8), previous, text[at..]);
            if (word.IsEmpty || (word is [(byte)'*'] && previous is [(byte)'*']))
            {
                continue;
            }

            if (length > 0)
            {
                pattern[length++] = rest[0] == '=' ? (byte)'=' : (byte)' ';
            }

            word.CopyTo(pattern[length..]);
            length += word.Length;
            words += word is [(byte)'*'] ? 0 : 1;
            previous = word;
        }

        return pattern[..length].ToArray();
    }

    /// <summary>The length of a value after =, of a quoted name or of an address; 0 if none starts here.</summary>
    private static int VariableLength(ReadOnlySpan<byte> text, byte before)
    {
        if (text is [(byte)'=', ..])
        {
            // A long quotation is left to be read as words.
            return text is [_, (byte)'"' or (byte)'\'', ..] ? 1 : 1 + LengthUntil(text[1..], ValueEnds);
        }

        if (text[0] is (byte)'"' or (byte)'\'' or (byte)'`' && !char.IsAsciiLetterOrDigit((char)before)
            && text[1..].IndexOf(text[0]) is >= 0 and var inside)
        {
            var isKey = text[0] == '"' && before is (byte)'{' or (byte)',' or (byte)' '
                && text[(inside + 2)..] is [(byte)':', not (byte)' ', ..];
            return isKey || text.Slice(1, inside).Count((byte)' ') > MostQuotedSpaces ? 0 : inside + 2;
        }

        var word = text[..LengthUntil(text, Breaks)];
        if (text[word.Length..].StartsWith("://"u8) || (word is [(byte)'/', ..]))
        {
            return text.IndexOfAny(" \t,\""u8) is > 0 and var end ? end : text.Length;
        }

        var address = text.IndexOfAnyExcept(Address) is >= 0 and var other ? text[..other] : text;
        return word.Length is > 0 and <= 4 && address.Count((byte)':') > 2 ? address.Length : 0;
    }

    /// <summary>Chinese and Japanese have no spaces, so a word also ends where their script starts or ends.</summary>
    private static int WordLength(ReadOnlySpan<byte> text)
    {
        var word = text[..LengthUntil(text, Breaks)];

        // A row of dots leads from a label to its value.
        word = word.IndexOf("..."u8) is >= 0 and var dots ? word[..^word[dots..].TrimStart((byte)'.').Length] : word;
        var isWide = word is [>= 0xE3, ..];
        var end = isWide ? word.IndexOfAnyInRange<byte>(0, 0x7F) : word.IndexOfAnyInRange<byte>(0xE3, 0xFF);
        return end < 0 ? word.Length : end;
    }

    /// <summary>The word, or the part of it that is constant, or a star.</summary>
    private static ReadOnlySpan<byte> Constant(
        ReadOnlySpan<byte> word, scoped ReadOnlySpan<byte> previous, scoped ReadOnlySpan<byte> after)
    {
        // The last part of a qualified name may say what happened.
        var last = word[(word.LastIndexOfAny(".$"u8) + 1)..];
        if (last.EndsWith("Exception"u8) || last.EndsWith("Error"u8)
            || (last.Contains((byte)'_') && !last.ContainsAnyExcept(Capitals)))
        {
            word = last;
        }

        if (word.IsEmpty || (after is [(byte)'=', ..] && !word.ContainsAny(VariableMarks)))
        {
            return word;
        }

        var isName = (BeforeNames.Has(previous) || (previous.SequenceEqual("for"u8) && after.StartsWith(" from "u8)))
            && !Grammar.Has(word) && !(word.Length > 6 && (word.EndsWith("ed"u8) || word.EndsWith("ing"u8)));
        var isVariable = isName || word.ContainsAny(VariableMarks) || Values.Has(word) || IsRandom(word)
            || (previous is [(byte)'*'] && (Units.Has(word) || word is [_, (byte)'S' or (byte)'D', (byte)'T']));
        return isVariable ? "*"u8 : word;
    }

    /// <summary>An id that happens to have no digit: all hexadecimal, or of capitals and small letters alike.</summary>
    private static bool IsRandom(ReadOnlySpan<byte> word)
    {
        var changes = 0;
        for (var i = 1; i < word.Length; i++)
        {
            changes += char.IsAsciiLetterLower((char)word[i - 1]) && char.IsAsciiLetterUpper((char)word[i]) ? 1 : 0;
        }

        return word.Length >= 6 && (!word.ContainsAnyExcept(Hex) || (changes > 2 && 5 * changes >= word.Length));
    }

    private static int LengthUntil(ReadOnlySpan<byte> text, SearchValues<byte> ends) =>
        text.IndexOfAny(ends) is >= 0 and var end ? end : text.Length;

    private sealed class WordSet(string words)
    {
        private const int Longest = 12;

        private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _words =
            new HashSet<string>(words.Split(' '), StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

        public bool Has(ReadOnlySpan<byte> word)
        {
            Span<char> lower = stackalloc char[Longest];
            return Ascii.ToLower(word, lower, out var length) == OperationStatus.Done
                && _words.Contains(lower[..length]);
        }
    }
}
