using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Scaling;

namespace Ldof.Core.Windows;

/// <summary>Moves a scale from the points that were viewed last to those that are viewed now.</summary>
internal struct WindowScaler(ScoringOptions options)
{
    /// <summary>A fresh start after so many turnovers sheds what extreme values or a trend made wide.</summary>
    private const int TurnsPerStart = 64;

    private MovingScale? _scale;
    private long _from;
    private long _end;
    private long _startedAt;

    [MethodImpl(Hot.Path)]
    public Scales Read(RowRing ring, long from, long end, ViewArena arena)
    {
        var withSpreads = Scales.NeedSpreads(options);
        var count = end - from;
        var overwritten = _from < Math.Max(ring.First, end - ring.Capacity);
        var changes = end - _end + Math.Abs(from - _from);
        if (_scale is null || overwritten || changes > count / 2 || end - _startedAt > TurnsPerStart * count)
        {
            _scale?.Clear();
            _scale ??= new MovingScale(ring.Dimensions, options.Scale, withSpreads);
            _from = from;
            _end = end;
            _startedAt = end;
        }

        for (; _from < from && _end < end; _from++, _end++)
        {
            _scale.Replace(ring.Point(_from), ring.Point(_end));
        }

        for (; _from < from; _from++)
        {
            _scale.Change(ring.Point(_from), -1);
        }

        for (; _from > from; _from--)
        {
            _scale.Change(ring.Point(_from - 1), +1);
        }

        for (; _end < end; _end++)
        {
            _scale.Change(ring.Point(_end), +1);
        }

        var scales = arena.Take(ring.Dimensions, withSpreads);
        _scale.Read(ring.Range(from, end), scales);
        return scales;
    }
}
