using System.Runtime.CompilerServices;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Numerics;
using Ldof.Core.State;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>One feature's latest values, and each check's window of the numbers that it has made of them.</summary>
internal sealed class FeatureWindows(int feature, SeasonHistory seasons)
{
    /// <summary>Differences below this part of a value are taken for rounding errors.</summary>
    public const double Rounding = 1e-9;

    public const int SeasonEvents = 4;

    private readonly BlockWindow[] _windows = Array.ConvertAll(SeriesCheck.All, _ => new BlockWindow());
    private double _smallestStep;
    private double _lastChange;

    public RecentValues Recent { get; } = new(ChangeEvents);

    public RecentValues Latest { get; } = new(JumpEvents);

    public RecentValues OffDay { get; } = new(SeasonEvents - 1);

    public RecentValues OffWeek { get; } = new(SeasonEvents - 1);

    public ref readonly UsualRange Daily => ref seasons.Daily[feature];

    public ref readonly UsualRange Weekly => ref seasons.Weekly[feature];

    public bool HasTime { get; private set; }

    public long Repeats { get; private set; }

    public double SmallestStep => _smallestStep;

    /// <summary>The median of the values before the newest.</summary>
    public double Before { get; private set; }

    public bool IsWarm => Changes.IsWarm;

    private BlockWindow Changes => _windows[ChangeCheck.Index];

    private BlockWindow Levels => _windows[LevelCheck.Index];

    public BlockWindow this[SeriesCheck check] => _windows[check.Id];

    [MethodImpl(Hot.Path)]
    public void Add(double value, bool hasTime, List<Suspect> suspects)
    {
        HasTime = hasTime;
        Before = Recent.Count > 0 ? Recent.Median : value;
        if (Recent.Count > 0)
        {
            var step = Math.Abs(value - Recent.Last);
            Repeats = step == 0 ? Repeats + 1 : 0;
            foreach (var check in SeriesCheck.All)
            {
                Look(check, value, suspects);
            }

            NoteOffset(Daily, OffDay, value);
            NoteOffset(Weekly, OffWeek, value);
            _lastChange = value - Before;
            if (step > Rounding * Math.Abs(value) && (_smallestStep == 0 || step < _smallestStep))
            {
                _smallestStep = step;
            }
        }

        Recent.Add(value);
        Latest.Add(value);
    }

    public void CloseBlocks()
    {
        foreach (var window in _windows)
        {
            window.CloseBlock();
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(Repeats);
        state.Write([_smallestStep, _lastChange]);
        Recent.Save(state);
        Latest.Save(state);
        OffDay.Save(state);
        OffWeek.Save(state);
        foreach (var window in _windows)
        {
            window.Save(state, whole);
        }
    }

    public void Load(StateReader state)
    {
        Repeats = state.ReadNumber();
        _smallestStep = state.ReadFinite();
        _lastChange = state.ReadFinite();
        Recent.Load(state);
        Latest.Load(state);
        OffDay.Load(state);
        OffWeek.Load(state);
        StateReader.Require(Latest.Count == Math.Min(Recent.Count, JumpEvents), "a feature's last values disagree");
        foreach (var window in _windows)
        {
            window.Load(state);
        }
    }

    [MethodImpl(Hot.Inline)]
    private void NoteOffset(in UsualRange usual, RecentValues offsets, double value)
    {
        if (HasTime && usual.Periods > 0)
        {
            offsets.Add(value - usual.Median);
        }
    }

    [MethodImpl(Hot.Inline)]
    private void Look(SeriesCheck check, double value, List<Suspect> suspects)
    {
        if (!check.TryMeasure(this, value, out var number, out var expected))
        {
            return;
        }

        var window = this[check];
        if ((number > window.High || number < window.Low) && window.IsWarm)
        {
            Examine(check, new(feature, check, Score: 0, value, expected) { Repeats = Repeats + 1 }, number, suspects);
        }

        window.Add(number);
    }

    [MethodImpl(Hot.Path)]
    private void Examine(SeriesCheck check, in Departure departure, double number, List<Suspect> suspects)
    {
        var window = this[check];
        var sign = number > window.High ? 1 : -1;
        var width = Math.Max(window.High - window.Low, FewestSteps * check.StepOf(this));
        var limit = check.Limit * (1 + (Youth * check.Events / window.Seen));
        if (sign > 0)
        {
            limit *= check.RoomForRise(this);
        }
        else if (departure.Value == 0 && Levels.Low > Changes.High)
        {
            limit *= RoomForZero;
        }

        // More than k blocks reach the bound, so the k-th neighbour is no farther away than the bound is.
        var beyond = sign > 0 ? number - window.High : window.Low - number;
        if (beyond >= Pruned * limit * width && check.Applies(this, departure, number, sign))
        {
            var isExcused = check.IsExcused(this, departure, sign);
            suspects.Add(new Suspect(departure, number, sign, window.Blocks, width, limit, isExcused));
        }
    }

    /// <summary>A heavy tail, such as that of latencies, explains one high value but not two in a row.</summary>
    public double RoomForLoneRise()
    {
        var changes = Changes;
        var falls = Math.Abs(changes.MedianLow) + _smallestStep;
        if (_lastChange > 2 * changes.High || falls == 0)
        {
            return 1;
        }

        var skew = (changes.MedianHigh + _smallestStep) / falls;
        if (changes.Seen < SkewEvents)
        {
            // Short blocks seldom hold a value from the tail, so it shows only in their outer bounds.
            skew = Math.Max(skew, (changes.High + _smallestStep) / (Math.Abs(changes.Low) + _smallestStep));
        }

        var excess = skew / UsualSkew;
        return Math.Clamp(excess * Math.Sqrt(excess), 1, MostSkewRoom);
    }

    public bool IsWithin(in UsualRange usual, in Departure departure, int sign, bool rare)
    {
        var edge = usual.Edge(sign, rare);
        var slack = (SeasonSlack * departure.Size) + (BusySlack * Math.Abs(edge - Levels.Centre));
        return usual.IsKnown && sign * (departure.Value - edge) <= slack;
    }
}
