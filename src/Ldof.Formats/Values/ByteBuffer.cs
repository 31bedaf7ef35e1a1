using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Ldof.Core.Numerics;

namespace Ldof.Formats.Values;

/// <summary>Bytes that grow at their end and can be cut back, with what JSON and keys need spelled.</summary>
internal sealed class ByteBuffer
{
    private static readonly SearchValues<byte> Unsafe =
        SearchValues.Create([.. Enumerable.Range(0, ' ').Select(control => (byte)control), .. "\"\\"u8]);

    private byte[] _bytes = new byte[256];

    public int Length { get; set; }

    public Span<byte> Span => _bytes.AsSpan(0, Length);

    /// <summary>Valid until the next change.</summary>
    public ArraySegment<byte> Segment => new(_bytes, 0, Length);

    [MethodImpl(Hot.Inline)]
    public ByteBuffer Add(scoped ReadOnlySpan<byte> bytes)
    {
        if (Length + bytes.Length > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * (Length + bytes.Length));
        }

        bytes.CopyTo(_bytes.AsSpan(Length));
        Length += bytes.Length;
        return this;
    }

    /// <summary>As the content of a JSON string.</summary>
    public ByteBuffer AddEscaped(scoped ReadOnlySpan<byte> text)
    {
        for (; text.IndexOfAny(Unsafe) is >= 0 and var at; text = text[(at + 1)..])
        {
            Add(text[..at]).Add("\\"u8).Add(text[at] >= ' ' ? [text[at]] : Encoding.ASCII.GetBytes($"u{text[at]:x4}"));
        }

        return Add(text);
    }

    /// <summary>With a backslash before each of these marks.</summary>
    public ByteBuffer AddMarked(scoped ReadOnlySpan<byte> text, scoped ReadOnlySpan<byte> marks)
    {
        for (; text.IndexOfAny(marks) is >= 0 and var at; text = text[(at + 1)..])
        {
            Add(text[..at]).Add([(byte)'\\', text[at]]);
        }

        return Add(text);
    }

    public ByteBuffer Add(double number)
    {
        // Most readings are whole, and the search for the shortest digits is slow.
        Span<byte> text = stackalloc byte[32];
        var length = 0;
        _ = Math.Abs(number) < 1e15 && double.IsInteger(number)
            ? ((long)number).TryFormat(text, out length, provider: CultureInfo.InvariantCulture)
            : number.TryFormat(text, out length, provider: CultureInfo.InvariantCulture);
        return Add(text[..length]);
    }
}
