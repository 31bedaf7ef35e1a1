using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>A key's events since its windows were last saved, for as long as they are the smaller of the two.</summary>
/// <param name="amongPeers">How many numbers follow each event's values.</param>
internal sealed class EventLog(int features, int amongPeers)
{
    private const int MostEvents = 1500;

    /// <summary>An event's time and its count of records come before its inputs.</summary>
    private const int Header = 2;

    /// <summary>Null when the next save is whole anyway, so windows that are never saved keep no log.</summary>
    private List<double>? _rows;

    private int Width => Header + features + amongPeers;

    [MethodImpl(Hot.Inline)]
    public void Add(in MonitorEvent next)
    {
        if (_rows is not null)
        {
            _rows.AddRange([BitConverter.Int64BitsToDouble(next.Time ?? -1), next.Records]);
            _rows.AddRange(next.Inputs);
            _rows = _rows.Count > MostEvents * Width ? null : _rows;
        }
    }

    /// <summary>False if the windows themselves must be written.</summary>
    public bool TrySave(StateWriter state, bool whole)
    {
        var rows = whole ? null : _rows;
        _rows = [];
        state.WriteOptional(rows?.Count / Width);
        var (all, last) = (rows?.Count ?? 0, 0L);
        for (var at = 0; at < all; at += Width)
        {
            // The step from the time before, which is short, with the sign in its lowest bit.
            var time = BitConverter.DoubleToInt64Bits(rows![at]) + 1;
            state.Write(time >= last ? 2 * (time - last) : (2 * (last - time)) - 1);
            state.Write((long)rows[at + 1]);
            state.Write(CollectionsMarshal.AsSpan(rows).Slice(at + Header, Width - Header));
            last = time;
        }

        return rows is not null;
    }

    /// <summary>False if the windows themselves follow.</summary>
    public bool TryReplay(StateReader state, MonitorWindows windows)
    {
        var count = state.ReadOptional();
        StateReader.Require(count is null || (count <= MostEvents && _rows is not null), "part of a window is missing");
        _rows = null;
        var (inputs, bands, time) = (new double[Width - Header], new Band[features], 0L);
        List<Departure> found = [];
        for (var left = count ?? 0; left > 0; left--)
        {
            var step = state.ReadNumber(long.MaxValue);
            time += step % 2 == 0 ? step / 2 : -(step / 2) - 1;
            var records = state.ReadNumber();
            state.ReadFinite(inputs.AsSpan(0, features));
            state.Read(inputs.AsSpan(features));
            StateReader.Require(time >= 0 && time - 1 <= DateTime.MaxValue.Ticks, "a time is out of range");
            StateReader.Require(!inputs.Any(double.IsInfinity), "a value is not finite");
            found.Clear();
            windows.Add(new MonitorEvent(inputs, time == 0 ? null : time - 1, records), bandScore: 0, bands, found);
        }

        _rows = [];
        return count is not null;
    }
}
