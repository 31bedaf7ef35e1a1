using Ldof.Actors.Watching;
using Ldof.Core.Streaming.Keys;
using Ldof.Formats.Alerts;

namespace Ldof.Actors.Batches;

/// <summary>An ordered run of records with keys of its own: a Kafka partition, or a whole file.</summary>
internal class StreamPartition(string name, int? number, KeyTable keys)
{
    private readonly Lock _gate = new();
    private (int Warm, int Warming, long Evictions) _reported;
    private bool _retired;

    public int? Number => number;

    public KeyTable Keys => keys;

    public RecordSource SourceAt(long position) => new(name, number, position);

    /// <summary>Brings the counters up to date with the key table. Only the table's owner may call this.</summary>
    public void ReportKeys(Counters counters)
    {
        lock (_gate)
        {
            if (!_retired)
            {
                Report(counters, keys.WarmWindows, keys.WarmingWindows, keys.Evictions);
            }
        }
    }

    /// <summary>Takes its windows off the counters for good, whatever batches are still on their way.</summary>
    public void Retire(Counters counters)
    {
        lock (_gate)
        {
            _retired = true;
            Report(counters, 0, 0, _reported.Evictions);
        }
    }

    private void Report(Counters counters, int warm, int warming, long evictions)
    {
        counters.Add(Counted.WarmWindows, warm - _reported.Warm);
        counters.Add(Counted.WarmingWindows, warming - _reported.Warming);
        counters.Add(Counted.Evictions, evictions - _reported.Evictions);
        _reported = (warm, warming, evictions);
    }
}
