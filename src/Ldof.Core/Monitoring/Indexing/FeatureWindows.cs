using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Streaming.State;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring.Indexing;

/// <summary>Turns each value of one feature into one number for each way, and keeps a window of each.</summary>
internal sealed class FeatureWindows(int feature, SeasonHistory seasons)
{
    /// <summary>Differences below this part of a value are taken for rounding errors.</summary>
    private const double Rounding = 1e-9;

    private readonly BlockWindow[] _windows = [new(), new(), new(), new(), new(), new()];
    private readonly RecentValues _recent = new(ChangeEvents);
    private readonly RecentValues _latest = new(JumpEvents);
    private readonly RecentValues _offDay = new(SeasonEvents - 1);
    private readonly RecentValues _offWeek = new(SeasonEvents - 1);
    private double _smallestStep;
    private double _lastChange;
    private long _repeats;

    /// <summary>The median of the values before the newest.</summary>
    public double Before { get; private set; }

    public bool IsWarm => this[Way.Change].IsWarm;

    private BlockWindow this[Way way] => _windows[(int)way];

    [MethodImpl(Hot.Path)]
    public void Add(double value, bool hasTime, List<Suspect> suspects)
    {
        Before = _recent.Count > 0 ? _recent.Median : value;
        if (_recent.Count > 0)
        {
            var step = Math.Abs(value - _recent.Last);
            _repeats = step == 0 ? _repeats + 1 : 0;
            Look(Way.Change, value - Before, value, Before, suspects);
            Look(Way.Jump, value - _latest.Median, value, _latest.Median, suspects);
            if (_recent.Count >= LevelEvents)
            {
                Look(Way.Level, _recent.MeanWith(value, LevelEvents), value, this[Way.Level].Centre, suspects);
            }

            if (hasTime)
            {
                LookAtSeason(Way.Day, seasons.Daily[feature], _offDay, value, suspects);
                LookAtSeason(Way.Week, seasons.Weekly[feature], _offWeek, value, suspects);
            }

            Look(Way.Stuck, _repeats, value, value, suspects);
            _lastChange = value - Before;
            if (step > Rounding * Math.Abs(value) && (_smallestStep == 0 || step < _smallestStep))
            {
                _smallestStep = step;
            }
        }

        _recent.Add(value);
        _latest.Add(value);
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
        state.Write(_repeats);
        state.Write([_smallestStep, _lastChange]);
        _recent.Save(state);
        _latest.Save(state);
        _offDay.Save(state);
        _offWeek.Save(state);
        foreach (var window in _windows)
        {
            window.Save(state, whole);
        }
    }

    public void Load(StateReader state)
    {
        _repeats = state.ReadNumber();
        _smallestStep = state.ReadFinite();
        _lastChange = state.ReadFinite();
        _recent.Load(state);
        _latest.Load(state);
        _offDay.Load(state);
        _offWeek.Load(state);
        StateReader.Require(_latest.Count == Math.Min(_recent.Count, JumpEvents), "a feature's last values disagree");
        foreach (var window in _windows)
        {
            window.Load(state);
        }
    }

    [MethodImpl(Hot.Inline)]
    private void LookAtSeason(Way way, in UsualRange usual, RecentValues offsets, double value, List<Suspect> suspects)
    {
        if (usual.Periods > 0)
        {
            Look(way, offsets.MeanWith(value - usual.Median, SeasonEvents), value, usual.Median, suspects);
            offsets.Add(value - usual.Median);
        }
    }

    [MethodImpl(Hot.Inline)]
    private void Look(Way way, double number, double value, double expected, List<Suspect> suspects)
    {
        var window = this[way];
        if ((number > window.High || number < window.Low) && window.IsWarm)
        {
            var departure = new Departure(feature, way, Score: 0, value, expected) { Repeats = _repeats + 1 };
            Examine(departure, number, suspects);
        }

        window.Add(number);
    }

    [MethodImpl(Hot.Path)]
    private void Examine(in Departure departure, double number, List<Suspect> suspects)
    {
        var window = this[departure.Way];
        var sign = number > window.High ? 1 : -1;
        var (events, limit) = departure.Way switch
        {
            Way.Change => (1, ChangeLimit),
            Way.Jump => (1, JumpLimit),
            Way.Level => (LevelEvents, LevelLimit),
            Way.Stuck => (1, StuckLimit),
            _ => (SeasonEvents, SeasonLimit),
        };

        var step = departure.Way == Way.Stuck ? 1 : _smallestStep / Math.Sqrt(events);
        var width = Math.Max(window.High - window.Low, FewestSteps * step);
        limit *= 1 + (Youth * events / window.Seen);
        if (sign > 0 && departure.Way != Way.Stuck)
        {
            limit *= RoomForLoneRise();
        }
        else if (departure.Value == 0 && sign < 0 && this[Way.Level].Low > this[Way.Change].High)
        {
            limit *= RoomForZero;
        }

        // More than k blocks reach the bound, so the k-th neighbour is no farther away than the bound is.
        var beyond = sign > 0 ? number - window.High : window.Low - number;
        if (beyond >= Pruned * limit * width && Applies(departure, number, sign))
        {
            var isExcused = IsExcused(departure, sign);
            suspects.Add(new Suspect(departure, number, sign, window.Blocks, width, limit, isExcused));
        }
    }

    /// <summary>A heavy tail, such as that of latencies, explains one high value but not two in a row.</summary>
    private double RoomForLoneRise()
    {
        var changes = this[Way.Change];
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

    /// <summary>A number may be far out because of earlier values. This one must have its part in it.</summary>
    private bool Applies(in Departure departure, double number, int sign)
    {
        var window = this[departure.Way];
        if (departure.Way == Way.Stuck)
        {
            return sign > 0 && window.MedianHigh <= LivelyRepeats;
        }

        if (departure.Sign != sign || departure.Size <= Rounding * Math.Abs(departure.Value))
        {
            return false;
        }

        return departure.Way switch
        {
            Way.Jump => sign * (departure.Value - Before) >= Math.Abs(number) / 2,
            Way.Day when !seasons.Daily[feature].IsKnown => false,
            Way.Week when !seasons.Weekly[feature].IsKnown => false,
            _ => departure.Size >= Math.Abs(number - window.Centre) / 2,
        };
    }

    /// <summary>
    /// It takes most days to excuse a value, or an outage would excuse the next. A season's own complaint is only that
    /// the value is rare for the time, and a few days answer that.
    /// </summary>
    private bool IsExcused(in Departure departure, int sign) =>
        departure.Way != Way.Stuck
        && (IsWithin(seasons.Daily[feature], departure, sign, rare: departure.Way == Way.Day)
            || IsWithin(seasons.Weekly[feature], departure, sign, rare: departure.Way is Way.Day or Way.Week));

    private bool IsWithin(in UsualRange usual, in Departure departure, int sign, bool rare)
    {
        var edge = usual.Edge(sign, rare);
        var slack = (SeasonSlack * departure.Size) + (BusySlack * Math.Abs(edge - this[Way.Level].Centre));
        return usual.IsKnown && sign * (departure.Value - edge) <= slack;
    }
}
