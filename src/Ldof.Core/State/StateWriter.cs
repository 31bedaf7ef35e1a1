using System.Runtime.InteropServices;

namespace Ldof.Core.State;

/// <summary>Writes saved state into small pages, so that a large checkpoint needs no large array.</summary>
internal sealed class StateWriter
{
    private const int LargestPage = 64 * 1024;

    /// <summary>A block's length is known only afterwards, so it takes this many bytes unless it is short.</summary>
    private const int LengthBytes = 5;

    private readonly List<ReadOnlyMemory<byte>> _full = [];
    private byte[] _page = new byte[256];
    private int _used;

    public IEnumerable<ReadOnlyMemory<byte>> Pages => _full.Append(_page.AsMemory(0, _used));

    public long Length { get; private set; }

    /// <summary>Starts a length and the bytes that it counts, which end when the result is disposed of.</summary>
    public Block BeginBlock()
    {
        if (_page.Length - _used < LengthBytes)
        {
            TurnPage();
        }

        var length = _page.AsMemory(_used, LengthBytes);
        Write(stackalloc byte[LengthBytes]);
        return new Block(this, length, Length);
    }

    public void Write(bool flag) => Write(flag ? 1 : 0);

    /// <summary>A number that is not negative, seven bits to a byte, low bits first.</summary>
    public void Write(long number)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(number);
        for (; number >= 0x80; number >>= 7)
        {
            WriteByte((byte)(number | 0x80));
        }

        WriteByte((byte)number);
    }

    /// <summary>One more than the number, or 0 for none.</summary>
    public void WriteOptional(long? number) => Write(number + 1 ?? 0);

    /// <summary>Ticks. Most are whole milliseconds, and are written as their step from a time that is near.</summary>
    public void WriteTime(long ticks, long near = 0)
    {
        var (step, rest) = Math.DivRem(ticks - near, TimeSpan.TicksPerMillisecond);
        Write(rest != 0 ? (2 * ticks) + 1 : step >= 0 ? 4 * step : (-4 * step) - 2);
    }

    /// <summary>The values alone: the reader knows how many there are.</summary>
    public void Write(ReadOnlySpan<double> values) => Write(MemoryMarshal.AsBytes(values));

    /// <summary>As UTF-16, which keeps any string exactly, also one that is not valid Unicode.</summary>
    public void Write(string text) => WriteBytes(MemoryMarshal.AsBytes(text.AsSpan()));

    public void WriteBytes(ReadOnlySpan<byte> bytes)
    {
        Write(bytes.Length);
        Write(bytes);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Length += bytes.Length;
        while (bytes.Length > _page.Length - _used)
        {
            var room = _page.Length - _used;
            bytes[..room].CopyTo(_page.AsSpan(_used));
            bytes = bytes[room..];
            _used += room;
            TurnPage();
        }

        bytes.CopyTo(_page.AsSpan(_used));
        _used += bytes.Length;
    }

    private void WriteByte(byte value)
    {
        if (_used == _page.Length)
        {
            TurnPage();
        }

        _page[_used++] = value;
        Length++;
    }

    /// <summary>Gives the block that has just ended a length of one byte, if that will do.</summary>
    private bool TryShorten(long length)
    {
        if (length >= 0x80 || _used < LengthBytes + length)
        {
            return false;
        }

        var block = _page.AsSpan((_used - LengthBytes - (int)length).._used);
        block[0] = (byte)length;
        block[LengthBytes..].CopyTo(block[1..]);
        (_used, Length) = (_used - LengthBytes + 1, Length - LengthBytes + 1);
        return true;
    }

    private void TurnPage()
    {
        _full.Add(_page.AsMemory(0, _used));
        _page = GC.AllocateUninitializedArray<byte>(Math.Min(_page.Length * 4, LargestPage));
        _used = 0;
    }

    internal readonly struct Block(StateWriter state, Memory<byte> lengthBytes, long start) : IDisposable
    {
        public void Dispose()
        {
            var length = state.Length - start;
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(length, 1L << (7 * LengthBytes));
            if (state.TryShorten(length))
            {
                return;
            }

            for (var i = 0; i < LengthBytes; i++)
            {
                lengthBytes.Span[i] = (byte)(((length >> (7 * i)) & 0x7F) | (i < LengthBytes - 1 ? 0x80L : 0));
            }
        }
    }
}
