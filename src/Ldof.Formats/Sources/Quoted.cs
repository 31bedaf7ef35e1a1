namespace Ldof.Formats.Sources;

/// <summary>Text in double quotes, where a backslash escapes what follows it.</summary>
internal static class Quoted
{
    /// <summary>That of the quotation which the text starts with, quotes included; 0 if it is never closed.</summary>
    public static int Length(ReadOnlySpan<byte> text)
    {
        for (var at = 1; at < text.Length && text[at..].IndexOfAny("\"\\"u8) is >= 0 and var next; at += next + 2)
        {
            if (text[at + next] == '"')
            {
                return at + next + 1;
            }
        }

        return 0;
    }

    public static ReadOnlySpan<byte> Content(ReadOnlySpan<byte> quotation)
    {
        var text = quotation[1..^1];
        if (!text.Contains((byte)'\\'))
        {
            return text;
        }

        var (content, length) = (new byte[text.Length], 0);
        for (var i = 0; i < text.Length; i++)
        {
            var isEscape = text[i..] is [(byte)'\\', (byte)'n' or (byte)'"' or (byte)'\\', ..];
            i += isEscape ? 1 : 0;
            content[length++] = isEscape && text[i] == 'n' ? (byte)'\n' : text[i];
        }

        return content.AsSpan(0, length);
    }
}
