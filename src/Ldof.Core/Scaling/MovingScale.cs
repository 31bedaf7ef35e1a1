using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Core.Scaling;

/// <summary>
/// Each feature's scale over a set that points enter and leave. The result depends on the set alone, to the last bit.
/// </summary>
internal sealed class MovingScale
{
    /// <summary>The width of the middle 90% of a normal distribution, in standard deviations.</summary>
    private const double MiddleWidth = 3.29;

    private readonly bool _unscaled;
    private readonly MovingQuantile? _low;
    private readonly MovingQuantile? _high;

    /// <summary>Made when first needed, which under robust scaling is when a feature's two quantiles meet.</summary>
    private ExactMoments?[]? _moments;

    public MovingScale(int dimensions, ScaleKind kind, bool withSpreads)
    {
        _unscaled = kind == ScaleKind.None;
        if (kind == ScaleKind.Robust || withSpreads)
        {
            _low = new MovingQuantile(dimensions);
            _high = new MovingQuantile(dimensions);
        }
    }

    /// <summary>The scales of a still set.</summary>
    public static Scales Of(in Rows rows, ScaleKind kind, bool withSpreads = false)
    {
        var scales = new Scales(new double[2 * rows.Dimensions], 0, rows.Dimensions, withSpreads);
        new MovingScale(rows.Dimensions, kind, withSpreads).Read(rows, scales);
        return scales;
    }

    /// <summary>Takes a point into the set (+1) or out of it (-1).</summary>
    [MethodImpl(Hot.Path)]
    public void Change(in Rows point, int change)
    {
        ChangeQuantiles(point, change);
        for (var j = 0; j < _moments?.Length; j++)
        {
            _moments[j]?.Change(point[0][j], remove: change < 0);
        }
    }

    /// <summary>Takes one point out and another in, which costs a feature nothing where the two are equal.</summary>
    [MethodImpl(Hot.Inline)]
    public void Replace(in Rows leaving, in Rows entering)
    {
        ChangeQuantiles(leaving, -1);
        ChangeQuantiles(entering, +1);
        for (var j = 0; j < _moments?.Length; j++)
        {
            if (_moments[j] is { } moments && leaving[0][j] != entering[0][j])
            {
                moments.Change(leaving[0][j], remove: true);
                moments.Change(entering[0][j], remove: false);
            }
        }
    }

    /// <summary>Forgets the set. The next <see cref="Read"/> learns it afresh.</summary>
    public void Clear()
    {
        _low?.Clear();
        _high?.Clear();
        _moments = null;
    }

    /// <summary>Writes the scales of <paramref name="rows"/>, which is the set as the changes have left it.</summary>
    [MethodImpl(Hot.Path)]
    public void Read(in Rows rows, in Scales scales)
    {
        if (_unscaled)
        {
            scales.Divisors.Fill(1);
        }

        var spreads = _unscaled ? scales.Spreads : scales.Divisors;
        var lowRank = (rows.Count - 1) / 20;
        var highRank = rows.Count - 1 - ((rows.Count - 1) / 20);
        for (var j = 0; j < spreads.Length; j++)
        {
            var low = _low?.ValueAt(lowRank, rows, j) ?? 0;
            var high = _high?.ValueAt(highRank, rows, j) ?? 0;
            var middle = (high - low) / MiddleWidth;
            spreads[j] = double.IsNormal(middle) ? middle : high > low ? ExtremeMiddle(low, high) : Deviation(rows, j);
        }
    }

    private static double ExtremeMiddle(double low, double high) =>
        Math.Max((Wide.Between(high, low) / MiddleWidth).ToDouble(), double.Epsilon);

    [MethodImpl(Hot.Inline)]
    private void ChangeQuantiles(in Rows point, int change)
    {
        _low?.Change(point, change);
        _high?.Change(point, change);
    }

    [MethodImpl(Hot.Path)]
    private double Deviation(in Rows rows, int feature)
    {
        ref var moments = ref (_moments ??= new ExactMoments[rows.Dimensions])[feature];
        if (moments is null)
        {
            moments = new ExactMoments();
            for (var i = 0; i < rows.Count; i++)
            {
                moments.Change(rows[i][feature], remove: false);
            }
        }

        return moments.Deviation(rows.Count);
    }
}
