namespace Ldof.Formats.Files;

/// <summary>A stream whose start can be examined before it is read. It owns the one that it reads.</summary>
/// <param name="isLive">Whether a read may block for as long as a writer pleases, as on a pipe.</param>
internal sealed class PeekableStream(Stream inner, bool isLive) : Stream
{
    /// <summary>Long enough that <c>cat file |</c> shows all that the file would, short enough to feel live.</summary>
    private static readonly TimeSpan Lull = TimeSpan.FromMilliseconds(250);

    private byte[] _ahead = [];
    private int _count;
    private int _served;
    private Task<int>? _pending;

    /// <summary>Whether all of the stream has been looked at.</summary>
    public bool HasEnded { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>
    /// The first <paramref name="most"/> bytes, or fewer at the end. Also fewer, though at least
    /// <paramref name="least"/>, when a pipe falls quiet or only trickles.
    /// </summary>
    public ArraySegment<byte> Peek(int least, int most)
    {
        var patience = Lull;
        while (_count < most && !HasEnded)
        {
            if (_pending is null && _count == _ahead.Length)
            {
                Array.Resize(ref _ahead, most);
            }

            if (isLive && _count >= least && !Arrives(ref patience))
            {
                break;
            }

            var before = _count;
            Receive();

            // A writer that sends kilobytes at a time is copying a file, not reporting events as they happen.
            patience = _count - before >= 4096 ? Lull : patience;
        }

        return new ArraySegment<byte>(_ahead, 0, Math.Min(_count, most));
    }

    public override int Read(Span<byte> buffer)
    {
        if (_served == _count && _pending is not null)
        {
            Receive();
        }

        if (_served == _count)
        {
            return HasEnded ? 0 : inner.Read(buffer);
        }

        var length = Math.Min(buffer.Length, _count - _served);
        _ahead.AsSpan(_served, length).CopyTo(buffer);
        _served += length;
        return length;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    private bool Arrives(ref TimeSpan patience)
    {
        var start = TimeProvider.System.GetTimestamp();
        _pending ??= Task.Factory.StartNew(ReadAhead, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var hasArrived = patience > TimeSpan.Zero && Task.WaitAny([_pending], patience) == 0;
        patience -= TimeProvider.System.GetElapsedTime(start);
        return hasArrived;
    }

    private void Receive()
    {
        var length = _pending?.GetAwaiter().GetResult() ?? ReadAhead();
        (_pending, _count, HasEnded) = (null, _count + length, length == 0);
    }

    private int ReadAhead() => inner.Read(_ahead, _count, _ahead.Length - _count);
}
