using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Scaling;

namespace Ldof.Core.Windows;

/// <summary>Memory that one batch's views point into. Reset it once none of them is read any more.</summary>
internal sealed class ViewArena
{
    private double[] _values = [];
    private int _used;

    public void Reset() => _used = 0;

    [MethodImpl(Hot.Inline)]
    public Scales Take(int dimensions, bool withSpreads)
    {
        var length = withSpreads ? 2 * dimensions : dimensions;
        if (_used + length > _values.Length)
        {
            // Earlier views keep the old array.
            _values = new double[2 * (_values.Length + length)];
            _used = 0;
        }

        _used += length;
        return new Scales(_values, _used - length, dimensions, withSpreads);
    }
}
