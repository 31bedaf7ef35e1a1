using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;
using Ldof.Core.Windows;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>A key's latest events with all their features, for LDOF.</summary>
internal sealed class CombinationWindow(int features, ScoringOptions options, int capacity)
{
    private PointWindow _points = new(features, options, capacity);
    private long _savedEnd;

    /// <summary>Null while there are too few events to tell what goes together.</summary>
    [MethodImpl(Hot.Path)]
    public WindowView? Add(ReadOnlySpan<double> values, ViewArena arena)
    {
        Append(values);
        return _points.Count >= Math.Min(CombinationWarmUp * options.K, capacity)
            ? _points.View(_points.Start, arena)
            : null;
    }

    public void Save(StateWriter state, bool whole)
    {
        var from = whole ? _points.Start : Math.Max(_points.Start, _savedEnd);
        state.Write(from);
        state.Write(_points.End - from);
        for (var sequence = from; sequence < _points.End; sequence++)
        {
            state.Write(_points[sequence]);
        }

        _savedEnd = _points.End;
    }

    public void Load(StateReader state)
    {
        var from = state.ReadNumber();
        if (from != _points.End)
        {
            _points = new PointWindow(features, options, capacity, from);
        }

        var values = new double[features];
        for (var left = state.ReadNumber(capacity); left > 0; left--)
        {
            state.ReadFinite(values);
            Append(values);
        }

        StateReader.Require(_points.Count == Math.Min(_points.End, capacity), "part of a window is missing");
        _savedEnd = _points.End;
    }

    private void Append(ReadOnlySpan<double> values)
    {
        _points.Append(values);
        _points.DropBefore(_points.End - capacity);
    }
}
