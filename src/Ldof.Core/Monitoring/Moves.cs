using System.Runtime.CompilerServices;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>How one feature moves: by what steps, and whether it rises farther than it falls.</summary>
internal sealed class Moves
{
    /// <summary>
    /// A count that goes from 0 to more than this has not just flickered, even if it has done no less.
    /// </summary>
    private const double LargestFlicker = 10;

    /// <summary>The usual step is the median of one from each of so many blocks.</summary>
    private const int SampledBlocks = 15;

    // Where rises usually reach farther than falls, by more than the first figure, a lone rise is given more room.
    private const double UsualSkew = 2.3;
    private const double MostSkewRoom = 4;

    /// <summary>Until then blocks are short, and a tail shows only in their outer bounds.</summary>
    private const int SkewEvents = 500;

    /// <summary>A rise is not a lone one if the value before it was so many bounds up.</summary>
    private const double BoundsUp = 2;

    /// <summary>A fall can go no farther than 0, so there it needs only this part of the distance.</summary>
    private const double RoomForZero = 0.5;

    private readonly RecentValues _steps = new(SampledBlocks, keepsOrder: true);
    private double _blockStep;
    private double _lastChange;
    private double _roomForLoneRise = 1;

    public double Smallest { get; set; }

    /// <summary>How far it usually moves when it does.</summary>
    public double Usual { get; private set; }

    [MethodImpl(Hot.Inline)]
    public void Note(double value, double last, double median)
    {
        var step = Math.Abs(value - last);
        _lastChange = value - median;
        if (step > Series.Rounding * Math.Abs(value))
        {
            _blockStep = step;
            step = step > LargestFlicker && (value == 0 || last == 0) && double.IsInteger(step) ? LargestFlicker : step;
            Smallest = Smallest == 0 || step < Smallest ? step : Smallest;
        }
    }

    public void CloseBlock()
    {
        if (_blockStep > 0)
        {
            _steps.Add(_blockStep);
            (Usual, _blockStep) = (_steps.Median, 0);
        }
    }

    public void Rescale(BlockWindow changes)
    {
        var skew = Skew(changes.High.Median, changes.Low.Median);
        skew = changes.Seen < SkewEvents ? Math.Max(skew, Skew(changes.High.Bound, changes.Low.Bound)) : skew;
        _roomForLoneRise = Math.Clamp(skew * Math.Sqrt(skew), 1, MostSkewRoom);
    }

    /// <summary>
    /// What a limit is multiplied by. A heavy tail, such as that of latencies, explains one high value but not two in
    /// a row.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public double RoomFor(Series series, int sign) => sign > 0
        ? (_lastChange > BoundsUp * series.Changes.High.Bound ? 1 : _roomForLoneRise)
        : (series.Value == 0 && series.Levels.Low.Bound > series.Changes.High.Bound ? RoomForZero : 1);

    public void Save(StateWriter state)
    {
        state.Write([Smallest, Usual, _blockStep, _lastChange, _roomForLoneRise]);
        _steps.Save(state);
    }

    public void Load(StateReader state)
    {
        (Smallest, Usual, _blockStep) = (state.ReadFinite(), state.ReadFinite(), state.ReadFinite());
        (_lastChange, _roomForLoneRise) = (state.ReadFinite(), state.ReadFinite());
        StateReader.Require(Smallest >= 0 && Usual >= 0 && _roomForLoneRise >= 1, "a step is negative");
        _steps.Load(state);
    }

    private double Skew(double rise, double fall) =>
        Smallest == 0 ? 0 : Math.Max(0, rise + Smallest) / (Math.Abs(fall) + Smallest) / UsualSkew;
}
