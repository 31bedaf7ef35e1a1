using System.Runtime.CompilerServices;
using Ldof.Core;
using Ldof.Core.Numerics;
using Ldof.Formats.Events;

namespace Ldof.Formats.Files;

/// <summary>Waits for a row, and gives those at hand; none at the end.</summary>
internal delegate int RowSource(Span<RawRecord> records);

/// <summary>Cuts UTF-8 text into rows. They are slices of its chunks, so a chunk is never written over.</summary>
/// <param name="skip">The bytes before the first row.</param>
/// <param name="line">The number of the line after those.</param>
internal sealed class RowReader(Stream text, RowScanner scanner, int skip, long line)
{
    /// <summary>Just small enough to stay off the large object heap.</summary>
    private const int ChunkBytes = 80 * 1024;

    /// <summary>Keeps a batch of large rows small, where much has been read ahead.</summary>
    private const int MostBytesAtOnce = 512 * 1024;

    private byte[] _chunk = [];
    private int _start;
    private int _end;
    private long _rows;
    private bool _hasEnded;
    private bool _isAfterReturn;
    private bool _isDiscarding;

    /// <summary>Waits for a row, and returns all those at hand; none at the end.</summary>
    public int Read(Span<RawRecord> records)
    {
        while (true)
        {
            var count = TakeRows(records);
            if (count > 0)
            {
                return count;
            }

            if (_hasEnded)
            {
                scanner.Finish();
                return 0;
            }

            Fill();
        }
    }

    /// <summary>The first complete rows of a sample.</summary>
    public static List<RawRecord> Split(Sample sample, RowScanner scanner, int most, int skip = 0, long line = 1)
    {
        var reader = new RowReader(Stream.Null, scanner, 0, line)
        {
            _chunk = sample.Text.Array!,
            _start = sample.Text.Offset + skip,
            _end = sample.Text.Offset + sample.Text.Count,
            _hasEnded = sample.IsAll,
        };
        List<RawRecord> rows = [];
        var batch = new RawRecord[256];
        while (reader.TakeRows(batch.AsSpan(0, Math.Min(batch.Length, most - rows.Count))) is > 0 and var count)
        {
            rows.AddRange(batch.AsSpan(0, count));
        }

        return rows;
    }

    [MethodImpl(Hot.Path)]
    private int TakeRows(Span<RawRecord> records)
    {
        var count = 0;
        var from = _start;
        while (count < records.Length && _start < _end && (count == 0 || _start - from < MostBytesAtOnce))
        {
            var rest = _chunk.AsSpan(_start, _end - _start);
            var cut = _isAfterReturn && rest[0] == '\n' ? new RowCut(0, 1, 0)
                : _isDiscarding ? Discard(rest)
                : scanner.Cut(rest, _hasEnded);
            if (cut.Consumed == 0 && rest.Length > Limits.RecordBytes)
            {
                // The decoder sees that this part alone is too large.
                cut = new RowCut(rest.Length, rest.Length, RowScanner.CountLines(rest));
                _isDiscarding = true;
            }
            else if (cut.Consumed == 0)
            {
                break;
            }

            if (cut.Length > 0)
            {
                var row = new ArraySegment<byte>(_chunk, _start, cut.Length);
                records[count++] = new RawRecord(++_rows, row, Line: line);
            }

            _isAfterReturn = rest[cut.Consumed - 1] == '\r';
            _start += cut.Consumed;
            line += cut.Lines;
        }

        return count;
    }

    private RowCut Discard(ReadOnlySpan<byte> rest)
    {
        var end = scanner.FindEnd(rest);
        _isDiscarding = end < 0;
        var consumed = end < 0 ? rest.Length : end + 1;
        return new RowCut(0, consumed, RowScanner.CountLines(rest[..consumed]));
    }

    private void Fill()
    {
        if (_end == _chunk.Length)
        {
            var unread = _chunk.AsSpan(_start);
            _chunk = GC.AllocateUninitializedArray<byte>(Math.Max(ChunkBytes, 2 * unread.Length));
            unread.CopyTo(_chunk);
            _start = 0;
            _end = unread.Length;
        }

        var length = text.Read(_chunk.AsSpan(_end));
        var skipped = Math.Min(skip, length);
        _start = _start + skipped;
        _end = _end + length;
        skip = skip - skipped;
        _hasEnded = length == 0;
    }
}
