using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace Ldof.Core.State;

internal sealed class CorruptStateException(string message) : Exception(message);

/// <summary>
/// Reads what a <see cref="StateWriter"/> wrote. Other bytes end in a <see cref="CorruptStateException"/>.
/// </summary>
internal sealed class StateReader(IReadOnlyList<ReadOnlyMemory<byte>> pages)
{
    /// <summary>Above any real count or time, and low enough that sums of two cannot overflow.</summary>
    private const long LargestNumber = long.MaxValue / 2;

    private ReadOnlyMemory<byte> _page;
    private int _nextPage;
    private long _remaining = pages.Sum(page => (long)page.Length);

    /// <summary>Of the innermost block, or else of all the bytes.</summary>
    public long Remaining => _remaining;

    public bool AtEnd => _remaining == 0;

    public static void Require([DoesNotReturnIf(false)] bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new CorruptStateException(otherwise);
        }
    }

    /// <summary>Reads a length, and nothing past it until the result is given to <see cref="EndBlock"/>.</summary>
    public long BeginBlock()
    {
        var length = ReadNumber();
        Require(length <= _remaining, "it ends too soon");
        var after = _remaining - length;
        _remaining = length;
        return after;
    }

    public void EndBlock(long after)
    {
        Require(AtEnd, "a section is longer than what it holds");
        _remaining = after;
    }

    public void SkipRest()
    {
        for (; _remaining > _page.Length; _page = pages[_nextPage++])
        {
            _remaining -= _page.Length;
        }

        _page = _page[(int)_remaining..];
        _remaining = 0;
    }

    public bool ReadFlag() => ReadNumber(1) == 1;

    public long ReadTicks() => ReadNumber(DateTime.MaxValue.Ticks);

    public long ReadTime(long near = 0)
    {
        var code = ReadNumber(long.MaxValue);
        var step = code % 4 == 0 ? code / 4 : -(code / 4) - 1;
        var ticks = code % 2 == 1 ? code / 2 : near + ((Int128)step * TimeSpan.TicksPerMillisecond);
        Require(ticks >= 0 && ticks <= DateTime.MaxValue.Ticks, "a time is out of range");
        return (long)ticks;
    }

    public long? ReadOptional() => ReadNumber() is > 0 and var next ? next - 1 : null;

    public long ReadNumber(long max = LargestNumber)
    {
        var number = 0L;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            Require(shift < 63, "a number is too long");
            next = ReadByte();
            number |= (long)(next & 0x7F) << shift;
        }

        Require(number <= max, "a number is out of range");
        return number;
    }

    public double ReadFinite()
    {
        Span<double> value = [0];
        ReadFinite(value);
        return value[0];
    }

    public void Read(Span<double> values) => Read(MemoryMarshal.AsBytes(values));

    public void ReadFinite(Span<double> values)
    {
        Read(values);
        foreach (var value in values)
        {
            Require(double.IsFinite(value), "a value is not finite");
        }
    }

    public double[] ReadFiniteArray(long count)
    {
        Require(count <= _remaining / sizeof(double), "it ends too soon");
        double[] values = count == 0 ? [] : new double[count];
        ReadFinite(values);
        return values;
    }

    public string ReadText() => new(MemoryMarshal.Cast<byte, char>(ReadBytes()));

    public byte[] ReadBytes()
    {
        var bytes = new byte[ReadNumber(Math.Min(_remaining, Array.MaxLength))];
        Read(bytes);
        return bytes;
    }

    public void Read(Span<byte> bytes)
    {
        Require(bytes.Length <= _remaining, "it ends too soon");
        _remaining -= bytes.Length;
        while (bytes.Length > _page.Length)
        {
            _page.Span.CopyTo(bytes);
            bytes = bytes[_page.Length..];
            _page = pages[_nextPage++];
        }

        _page.Span[..bytes.Length].CopyTo(bytes);
        _page = _page[bytes.Length..];
    }

    private byte ReadByte()
    {
        Require(_remaining-- > 0, "it ends too soon");
        while (_page.IsEmpty)
        {
            _page = pages[_nextPage++];
        }

        var next = _page.Span[0];
        _page = _page[1..];
        return next;
    }
}
