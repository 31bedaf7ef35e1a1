using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Numerics;
using Ldof.Core.Preparing.Peers;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>One feature of one key: its gauges, and all that their checks share.</summary>
internal sealed class Series
{
    /// <summary>Values are cut off here, which keeps their sums and differences finite.</summary>
    public const double LargestValue = 1e302;

    public const int EarlierEvents = 30;

    /// <summary>Differences below this part of a value are taken for rounding errors.</summary>
    public const double Rounding = 1e-9;

    /// <summary>By what part of its departure a value may pass what is usual for the time, and be excused.</summary>
    private const double SeasonSlack = 0.08;

    /// <summary>And by what part of the way from its usual level, since a busy hour varies more.</summary>
    private const double BusySlack = 0.19;

    private Episodes? _episodes;

    public Series(SeriesCheck[] checks)
    {
        Gauges = Array.ConvertAll(checks, check => new Gauge(check));
        Changes = GaugeOf(ChangeCheck.Instance.Id).Window;
        Jumps = GaugeOf(JumpCheck.Instance.Id).Window;
        Levels = GaugeOf(LevelCheck.Instance.Id).Window;
    }

    public Gauge[] Gauges { get; }

    public BlockWindow Changes { get; }

    public BlockWindow Jumps { get; }

    public BlockWindow Levels { get; }

    public Seasons Seasons { get; } = new();

    public Moves Moves { get; } = new();

    public Episodes Episodes => _episodes ??= new Episodes(this);

    public bool HasEpisodes => _episodes is { IsEmpty: false };

    /// <summary>The values before the newest.</summary>
    public RecentValues Earlier { get; } = new(EarlierEvents, keepsOrder: true);

    /// <summary>The newest value, as it is judged.</summary>
    public double Value { get; private set; }

    /// <summary>The same as it came, before it was weighed by its count.</summary>
    public double OwnValue { get; private set; }

    /// <summary>Whether it was drawn towards the earlier values, which narrows its swings.</summary>
    public bool IsWeighed => Value != OwnValue;

    /// <summary>The median of the earlier values.</summary>
    public double Before { get; private set; }

    /// <summary>Where it was when it was first judged.</summary>
    public double Home { get; set; }

    /// <summary>The slot in which a job was last found missing, which is said once.</summary>
    public long MissedIn { get; set; }

    public bool HasTime { get; set; }

    /// <summary>How far apart its events are.</summary>
    public long StepTicks { get; set; }

    /// <summary>Set for each event under <c>--peers</c>.</summary>
    public PeerStanding Peers { get; set; }

    /// <summary>What is usual for the time; NaN if that is not known.</summary>
    public double Usual => HasTime ? Seasons.Best : double.NaN;

    /// <summary>How far it moves to each side in an ordinary block.</summary>
    public double Noise => Math.Max(Jumps.High.Median - Jumps.Low.Median, Math.Min(Moves.Smallest, 1)) / 2;

    public Gauge GaugeOf(long id) =>
        Array.Find(Gauges, gauge => gauge.Check.Id == id) ?? throw new CorruptStateException("a check is unknown");

    /// <param name="weight">
    /// Below 1 for a mean of fewer records than usual, which is then drawn towards the last.
    /// </param>
    [MethodImpl(Hot.Path)]
    public Band Add(double value, double weight, in Moment moment, ref Examination examination)
    {
        // Adding zero turns -0 into 0, so that equal values are the same bits however they are sorted.
        OwnValue = double.ClampNative(value, -LargestValue, LargestValue) + 0.0;
        Before = Earlier.Count > 0 ? Earlier.Median : OwnValue;
        Value = weight < 1 ? Before + (weight * (OwnValue - Before)) : OwnValue;
        Home = Changes.IsWarm ? Home : Before;
        (HasTime, StepTicks) = (moment.HasTime, moment.StepTicks);
        if (HasTime)
        {
            Seasons.Add(Value, moment.Slot, Before);
        }

        if (Earlier.Count > 0)
        {
            examination.Run(this);
            Moves.Note(Value, Earlier[0], Before);
        }

        var usual = Usual;
        var (expected, standing) = (Math.Abs(usual - Before) <= Jumps.Width ? usual : Before, examination.Standing);
        if (HasEpisodes)
        {
            expected = _episodes!.Expected ?? expected;
            standing |= _episodes.Follow(moment.Clock);
        }

        Earlier.Add(Value);
        return new Band(expected, Unweighed(examination.Low, weight), Unweighed(examination.High, weight), standing);
    }

    [MethodImpl(Hot.Path)]
    public void CloseBlocks()
    {
        _episodes?.CountBlock();
        Moves.CloseBlock();
        foreach (var gauge in Gauges)
        {
            gauge.Window.CloseBlock();
        }

        Rescale();
    }

    public void Unlearn(int blocks)
    {
        Array.ForEach(Gauges, gauge => gauge.Window.Unlearn(blocks));
        Rescale();
    }

    /// <summary>Follows any change of the windows.</summary>
    public void Rescale()
    {
        Moves.Rescale(Changes);
        foreach (var gauge in Gauges)
        {
            gauge.Rescale(this);
        }
    }

    /// <summary>Whether the feature goes about as far at this time of most days or weeks.</summary>
    /// <param name="events">Over how many it has been there.</param>
    public bool IsUsualNow(Mark mark, double expected, int events)
    {
        var slack =
            (SeasonSlack * Math.Abs(mark.Level - expected)) + (BusySlack * Math.Abs(mark.Level - Levels.Centre));
        var isLasting = events > 1 && events * StepTicks >= SlotHistory.SlotTicks / 2;
        return HasTime
            && Seasons.Reaches(mark with { Level = mark.Level - (mark.Sign * slack), IsLasting = isLasting });
    }

    public void Save(StateWriter state)
    {
        state.Write([Home]);
        state.Write(MissedIn);
        Moves.Save(state);
        Earlier.Save(state);
        Seasons.Save(state);
        state.Write(Gauges.Length);
        foreach (var gauge in Gauges)
        {
            state.Write(gauge.Check.Id);
            gauge.Save(state);
        }

        Episodes.Save(state);
    }

    /// <summary>A check that the state does not hold, as it is newer, starts empty.</summary>
    public void Load(StateReader state)
    {
        (Home, MissedIn) = (state.ReadFinite(), state.ReadNumber());
        Moves.Load(state);
        Earlier.Load(state);
        Seasons.Load(state);
        for (var left = state.ReadNumber(Gauges.Length); left > 0; left--)
        {
            GaugeOf(state.ReadNumber()).Load(state);
        }

        Episodes.Load(state);
    }

    private double Unweighed(double value, double weight) =>
        weight < 1 && value != Before ? Before + ((value - Before) / weight) : value;
}
