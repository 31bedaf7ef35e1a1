using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>From the least grave up. The numbers are part of the saved format.</summary>
internal enum EpisodeKind
{
    /// <summary>It is usual for the time.</summary>
    Routine = 0,

    /// <summary>It may be part of an incident, but is none by itself.</summary>
    Weak = 1,

    Trouble = 2,

    /// <summary>It has lasted so long that it is the new normal.</summary>
    Settled = 3,
}

/// <summary>A check's number that is out of its window.</summary>
/// <param name="Level">Where the feature is, as that check sees it.</param>
/// <param name="Distance">From the k-th nearest block.</param>
internal readonly record struct Sighting(
    Gauge Gauge, int Sign, double Level, double Expected, double Distance, double Yardstick)
{
    public double Score => Gauge.InYardsticks(Distance, Yardstick);
}

/// <summary>
/// A feature's time away from what is usual. The windows soon get used to a lasting change, so this remembers where
/// the feature was, to tell when it is back.
/// </summary>
internal sealed class Episode
{
    /// <summary>To be back it must have come half the way, and be within so many times what would score 1.</summary>
    private const double BackYardsticks = 2;

    /// <summary>A number is back within this part of a yardstick past its window.</summary>
    private const double NumberBack = 0.25;

    /// <summary>A value that is so many times nearer to where it went than to where it belongs has not moved.</summary>
    private const double Unmoved = 4;

    /// <summary>For a check of the value, where that was expected; for any other, where its number is back.</summary>
    private double _anchor;

    /// <summary>What was usual for the time then; NaN if that was not known.</summary>
    private double _usual;

    private double _level;
    private double _tolerance;
    private double _noise;

    private Episode(Gauge gauge, int sign) => (Gauge, Sign) = (gauge, sign);

    public Gauge Gauge { get; }

    public int Sign { get; }

    public EpisodeKind Kind { get; set; }

    public Spell Spell { get; init; } = new();

    /// <summary>The slot in which it began.</summary>
    public long Slot { get; private set; }

    /// <summary>How many have closed since it began.</summary>
    public int Blocks { get; set; }

    /// <summary>Its widest gap, until it settled.</summary>
    public double Farthest { get; private set; }

    public bool IsOfValue => Gauge.Check.IsOfValue;

    public bool KnewItsDay => !double.IsNaN(_usual);

    public static Episode Begin(Series series, in Sighting sighting, EpisodeKind kind, Spell? spell = null)
    {
        var (gauge, sign) = (sighting.Gauge, sighting.Sign);
        var back = gauge.Window.Side(sign).Near + (sign * NumberBack * sighting.Yardstick);

        // A median of earlier values lags behind a feature that is on its daily way.
        var isNearer = kind != EpisodeKind.Routine
            && sign * (series.Usual - sighting.Expected) > 0 && sign * (sighting.Level - series.Usual) > 0;
        var expected = isNearer ? series.Usual : sighting.Expected;
        return new Episode(gauge, sign)
        {
            Kind = kind,
            Spell = spell ?? new(),
            Slot = series.Seasons.Slot,
            _anchor = gauge.Check.IsOfValue ? expected : back,
            _usual = series.Usual,
            _level = sighting.Level,
            _tolerance = BackYardsticks * Math.Abs(sighting.Level - expected) / Math.Max(sighting.Score, Gauge.Pruned),
            _noise = series.Noise,
        };
    }

    public static Episode Load(StateReader state, Series series)
    {
        var episode = new Episode(series.GaugeOf(state.ReadNumber()), state.ReadFlag() ? 1 : -1)
        {
            Kind = (EpisodeKind)state.ReadNumber((long)EpisodeKind.Settled),
            Slot = state.ReadNumber(),
            Blocks = (int)state.ReadNumber(BlockWindow.MostBlocks),
            Farthest = state.ReadFinite(),
            _anchor = state.ReadFinite(),
            _level = state.ReadFinite(),
            _tolerance = state.ReadFinite(),
            _noise = state.ReadFinite(),
            _usual = state.ReadFlag() ? state.ReadFinite() : double.NaN,
        };
        episode.Spell.Load(state);
        return episode;
    }

    /// <summary>Whether a departure is more of the same.</summary>
    public bool Covers(Gauge gauge, int sign) => sign == Sign && (IsOfValue ? gauge.Check.IsOfValue : gauge == Gauge);

    /// <summary>
    /// Where the feature would be by now: where it was, moved by its season, or at its season if nearer.
    /// </summary>
    public double Expected(Series series)
    {
        var usual = series.Usual;
        var moved = double.IsNaN(usual - _usual) ? _anchor : usual + ((_anchor - _usual) * ShareOf(usual, _usual));
        return Sign * (usual - moved) > 0 && KnewItsDay ? usual : moved;
    }

    /// <summary>How far it is on its side; negative on the other.</summary>
    public double Gap(Series series) => Sign * (IsOfValue ? series.Value - Expected(series) : Gauge.Number - _anchor);

    public bool IsAway(Series series)
    {
        var gap = Gap(series);
        if (!IsOfValue)
        {
            return gap > 0;
        }

        return gap > Margin(series) || gap > Unmoved * Math.Abs(series.Value - _level);
    }

    /// <summary>The gap up to which it is back. Traffic at a third is as far off at night, by fewer requests.</summary>
    public double Margin(Series series)
    {
        var (half, share) = (Math.Abs(_level - _anchor) / 2, ShareOf(Expected(series), _anchor));
        return Math.Max(Math.Min(half * share, _tolerance), Math.Min(half, _noise) * Math.Sqrt(share));
    }

    /// <returns>Whether it is away at this event.</returns>
    public bool Follow(Series series, in ClockReading clock)
    {
        Farthest = Kind == EpisodeKind.Settled ? Farthest : Math.Max(Farthest, Gap(series));
        return Spell.Advance(clock.Now, clock.Confirmed, IsAway(series));
    }

    public void Save(StateWriter state)
    {
        state.Write(Gauge.Check.Id);
        state.Write(Sign > 0);
        state.Write((long)Kind);
        state.Write(Slot);
        state.Write(Blocks);
        state.Write([Farthest, _anchor, _level, _tolerance, _noise]);
        state.Write(KnewItsDay);
        state.Write(KnewItsDay ? [_usual] : []);
        Spell.Save(state);
    }

    private static double ShareOf(double now, double then) => Math.Abs(now) < Math.Abs(then) ? Math.Abs(now / then) : 1;
}
