using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Pipeline;

namespace Ldof.Host.Files;

/// <summary>Consecutive rows of a file, decoded for its one detector.</summary>
internal sealed record DecodedRows(RawRecord[] Records, Observations Events)
{
    private const int MostRows = 1024;

    /// <summary>The whole file in order, decoded on every core.</summary>
    public static async Task<DecodedRows[]> ReadAllAsync(
        EventFile file, BatchContext context, Action<long> rowsRead, CancellationToken stop)
    {
        using var decoders = new ThreadLocal<IRecordDecoder>(file.CreateDecoder);
        var decoding = new List<Task<DecodedRows>>();
        var buffer = new RawRecord[MostRows];
        await OwnThread.Run(() =>
        {
            for (int count; !stop.IsCancellationRequested && (count = file.Read(buffer)) > 0;)
            {
                var records = buffer[..count];
                decoding.Add(Task.Run(() => Of(records, decoders.Value!, context), stop));
                rowsRead(records[^1].Position);
            }
        }).WaitAsync(stop);
        return await Task.WhenAll(decoding);
    }

    public long LineOf(long row) => Records[row - Records[0].Position].Line;

    private static DecodedRows Of(RawRecord[] records, IRecordDecoder decoder, BatchContext context)
    {
        var events = new Observations(context, records.Length);
        Array.ForEach(records, record => decoder.Decode(record, [events]));
        return new DecodedRows(records, events);
    }
}
