using Ldof.Core.Exact;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Checks;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>
/// Reads version 1 of a key's windows, which held six checks and three weeks as doubles, and hands them over. The
/// checks that it lacks start empty.
/// </summary>
internal sealed class FormerWindows(int features, DetectorDefinition detector)
{
    private const int Checks = 6;
    private const int MostBlocks = 641;
    private const int MostSlots = 3060;

    private readonly EventClock _clock = new(LateWatch.Tolerance, patience: 1);
    private readonly Rows _slots = new(1 + (3 * features), MostSlots);
    private readonly Feature[] _features = [.. Enumerable.Range(0, features).Select(_ => new Feature())];
    private WindowContents? _combinations;
    private (long All, long InBlock, long InSlot) _events;
    private long _blockStart;
    private double[] _openSlot = [];

    public void Load(StateReader state)
    {
        (_events.All, _events.InBlock, _blockStart) = (state.ReadNumber(), state.ReadNumber(15), state.ReadTicks());
        _clock.Load(state, version: 1);
        (_events.InSlot, _openSlot) = (state.ReadNumber(), state.ReadFiniteArray(1 + (3 * features)));
        _slots.Load(state);
        if (features > 1)
        {
            var from = state.ReadNumber();
            _combinations = from == _combinations?.Points.End
                ? _combinations
                : MonitorWindows.NewCombinations(features, detector, from);
            _combinations.Load(state, state.ReadNumber(detector.Capacity));
        }

        Array.ForEach(_features, feature => feature.Load(state));
    }

    /// <param name="incident">The key's open one, whose features the windows must now follow back.</param>
    public void HandOver(MonitorWindows windows, Incident? incident)
    {
        windows.Adopt(_events.All, _events.InBlock, _blockStart, _clock, _combinations);
        foreach (var (j, series) in windows.Features.Index())
        {
            HandOverSeasons(series, at: 1 + (3 * j));
            _features[j].HandOver(series);
        }

        foreach (var excursion in incident?.Excursions ?? [])
        {
            if (excursion.Start is { Check: SeriesCheck check } start && windows.Features[start.Feature] is var series)
            {
                var gauge = series.GaugeOf(check.Id);
                var drift = series.Usual - excursion.FormerUsual;
                var (sign, expected) = (start.Sign < 0 ? -1 : 1, start.Expected + (double.IsFinite(drift) ? drift : 0));
                var level = expected + (start.Value - start.Expected);
                var yardstick = gauge.Yardstick(sign);
                var sighting = new Sighting(gauge, sign, level, expected, start.Score * yardstick, yardstick);
                series.Episodes.Resume(sighting, incident!.Spell.Copy());
            }
        }
    }

    private static double Bounded(double value) => Math.Clamp(value, -Series.LargestValue, Series.LargestValue);

    private void HandOverSeasons(Series series, int at)
    {
        series.HasTime = _events.InSlot > 0;
        series.StepTicks = _clock.Confirmed > 0 ? _clock.Now - _clock.Confirmed : 0;
        foreach (var row in series.HasTime ? _slots.All.Append(_openSlot) : [])
        {
            StateReader.Require(row[0] is >= 0 and <= long.MaxValue / SlotHistory.SlotTicks, "a slot is out of range");
            var events = row == _openSlot ? _events.InSlot : 1;
            series.Seasons.Adopt((long)row[0], events, Bounded(row[at]), Bounded(row[at + 1]), Bounded(row[at + 2]));
        }
    }

    private sealed class Feature
    {
        private readonly (long Seen, (double, double) Open, Rows Blocks)[] _windows =
            [.. Enumerable.Range(0, Checks).Select(_ => (0L, (0.0, 0.0), new Rows(width: 2, MostBlocks)))];

        private long _repeats;
        private double _smallestStep;

        /// <summary>
        /// The last values, the last three again, and the last offsets from the day and from the week.
        /// </summary>
        private double[][] _recent = [];

        public void Load(StateReader state)
        {
            (_repeats, _smallestStep, _) = (state.ReadNumber(), Math.Abs(state.ReadFinite()), state.ReadFinite());
            _recent =
                [.. Enumerable.Range(0, 4).Select(_ => state.ReadFiniteArray(state.ReadNumber(Series.EarlierEvents)))];
            foreach (ref var window in _windows.AsSpan())
            {
                if ((window.Seen = state.ReadNumber()) > 0)
                {
                    state.ReadNumber();
                    window.Open = (state.ReadFinite(), state.ReadFinite());
                    state.ReadFiniteArray(4);
                    window.Blocks.Load(state);
                }
            }
        }

        public void HandOver(Series series)
        {
            foreach (var (id, (seen, open, blocks)) in _windows.Index().Where(each => each.Item.Seen > 0))
            {
                var ends = blocks.All.Select(row => (Bounded(row[0]), Bounded(row[1])));
                series.GaugeOf(id).Window.Adopt(seen, ends, open);
            }

            foreach (var value in _recent[0].Select(Bounded))
            {
                series.Moves.Note(value, series.Earlier.Count > 0 ? series.Earlier[0] : value, value);
                series.Moves.CloseBlock();
                series.Earlier.Add(value);
                series.GaugeOf(LevelCheck.Instance.Id).Memory.Add(value);
            }

            Array.ForEach(_recent[2], offset => series.GaugeOf(SeasonCheck.Day.Id).Memory.Add(Bounded(offset)));
            Array.ForEach(_recent[3], offset => series.GaugeOf(SeasonCheck.Week.Id).Memory.Add(Bounded(offset)));
            series.GaugeOf(StuckCheck.Instance.Id).Number = _repeats;
            (series.Moves.Smallest, series.Home) = (_smallestStep, series.Levels.Centre);
            series.Rescale();
        }
    }

    /// <summary>The first row that is kept, how many of them earlier saves hold, how many follow, and those.</summary>
    private sealed class Rows(int width, int most)
    {
        private double[] _rows = [];
        private long _start;

        public IEnumerable<double[]> All => _rows.Chunk(width);

        public void Load(StateReader state)
        {
            var (start, saved) = (state.ReadNumber(), (int)state.ReadNumber(most));
            StateReader.Require(
                saved == 0 || (start >= _start && start + saved <= _start + (_rows.Length / width)),
                "part of a window is missing");
            var kept = saved == 0 ? [] : _rows.AsSpan((int)(start - _start) * width, saved * width);
            _rows = [.. kept, .. state.ReadFiniteArray(state.ReadNumber(most - saved) * width)];
            _start = start;
        }
    }
}
