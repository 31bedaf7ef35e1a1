using Ldof.Core;
using Ldof.Core.Options;

namespace Ldof.Testing.Streams;

/// <param name="Event">The event's place in the stream, from 0.</param>
internal sealed record ExpectedAlert(int Event, double Score, int Rank, int WindowSize, long? Suppressed)
{
    /// <summary>The point that it is about, which is the event itself unless options compute or aggregate.</summary>
    public TestEvent? Point { get; init; }
}

/// <summary>
/// The stream rules as the manual states them, keeping everything, for one key whose times are in order.
/// </summary>
internal sealed class NaiveStream(DetectorOptions options)
{
    private readonly DetectorDefinition _detector = DetectorDefinition.ForStream(options);
    private readonly List<TestEvent> _events = [];
    private readonly List<double[]> _means = [];
    private List<Member> _members = [];
    private (int Count, DateTime Time, double Score)? _lastSent;
    private long _suppressed;

    public static List<ExpectedAlert> Alerts(IEnumerable<TestEvent> events, DetectorOptions options)
    {
        var points = new NaiveInputs(options).Points([.. events]);
        List<Member> peers = [];
        var keys = points.Select(point => point.Event.Key).Distinct()
            .ToDictionary(key => key, _ => new NaiveStream(options) { _members = options.Peers is null ? [] : peers });
        return
        [
            .. points.SelectMany((point, i) => keys[point.Event.Key].Add(point.Event, i))
                .Select(alert => alert with { Event = points[alert.Event].Source, Point = points[alert.Event].Event }),
        ];
    }

    private List<ExpectedAlert> Add(TestEvent next, int index) => [.. Overdue(next), .. Append(next, index)];

    /// <summary>A slide by time runs before an event whose window would lack some that no slide has reached.</summary>
    private List<ExpectedAlert> Overdue(TestEvent next)
    {
        if (options is not { Window.IsTime: true, Slide: { IsTime: true } slide } || _members.Count <= options.K
            || Boundary(next, slide) == Boundary(_events[^1], slide))
        {
            return [];
        }

        var window = Window(_events[^1]);
        var leaving = window.TakeLast(_detector.Capacity - 1).SkipLast((2 * options.K) - 1)
            .Where(member => (next.Time - member.Time)!.Value.Ticks >= options.Window.Amount);
        return leaving.All(member => member.Reached)
            ? []
            : [.. ScoreAll(window).Select(alert => Cool(alert, _events[^1])).OfType<ExpectedAlert>()];
    }

    private static long Boundary(TestEvent each, CountOrDuration slide) =>
        (each.Time!.Value - DateTime.UnixEpoch).Ticks / slide.Amount;

    private List<ExpectedAlert> Append(TestEvent next, int index)
    {
        _events.Add(next);
        _means.Add(RunningMean());
        if (_means.Count < options.Shingle)
        {
            return [];
        }

        _members.Add(
            new Member(index, [.. _means.TakeLast(options.Shingle).SelectMany(mean => mean)], next.Time));
        var window = Window(next);
        var ranked = window.Count <= options.K
            ? []
            : options.Slide is { } slide ? Slide(window, slide) : Arrive(window);
        return [.. ranked.Select(alert => Cool(alert, next)).OfType<ExpectedAlert>()];
    }

    private double[] RunningMean()
    {
        var decay = 1 - (2.0 / (options.Smooth + 1));
        var recent = _events.TakeLast(4 * options.Smooth)
            .Reverse()
            .Select((each, age) => (each.Values, Weight: Math.Pow(decay, age)))
            .ToList();
        return [.. recent[0].Values.Select(
            (_, j) => recent.Sum(each => each.Values[j] * each.Weight) / recent.Sum(each => each.Weight))];
    }

    private List<Member> Window(TestEvent newest)
    {
        var count = options.Window.IsTime
            ? Math.Max(
                _members.Count(member => (newest.Time - member.Time)!.Value.Ticks < options.Window.Amount),
                2 * options.K)
            : int.MaxValue;
        return [.. _members.TakeLast(Math.Min(count, _detector.Capacity))];
    }

    private bool Passes(double score) =>
        score >= options.MinScore * Math.Max(1, (double)options.WarmUp / _events.Count)
        && (score >= 0.5 || options.Method != ScoreMethod.Ldof);

    private List<ExpectedAlert> Arrive(List<Member> window)
    {
        var score =
            NaiveScorer.Score([.. window.Select(member => member.Point)], window.Count - 1, _detector.Scoring).Score;
        var rank = 1 + window.Count(member => member.Score >= score);

        // An event under the warm-up's raised threshold is not ranked. Any other low score is, to show it makes no
        // difference.
        window[^1].Score = Passes(score) || score < options.MinScore ? score : null;
        return rank <= options.Top && Passes(score) ? [new(window[^1].Index, score, rank, window.Count, null)] : [];
    }

    private List<ExpectedAlert> Slide(List<Member> window, CountOrDuration slide)
    {
        var isDue = slide.IsTime
            ? Boundary(_events[^1], slide) != Boundary(_events[^2], slide)
            : _events.Count % slide.Amount == 0;
        return isDue ? ScoreAll(window) : [];
    }

    private List<ExpectedAlert> ScoreAll(List<Member> window)
    {
        window.ForEach(member => member.Reached = true);
        var scores = NaiveScorer.ScoreAll([.. window.Select(member => member.Point)], _detector.Scoring);
        var top = window.Zip(scores).OrderByDescending(pair => pair.Second.Score).Take(options.Top).Index()
            .Where(each => Passes(each.Item.Second.Score) && !each.Item.First.Reported).ToList();
        top.ForEach(each => each.Item.First.Reported = true);
        return top.ConvertAll(each =>
            new ExpectedAlert(each.Item.First.Index, each.Item.Second.Score, each.Index + 1, window.Count, null));
    }

    private ExpectedAlert? Cool(ExpectedAlert alert, TestEvent now)
    {
        if (options.Cooldown is not { } cooldown)
        {
            return alert;
        }

        if (_lastSent is var (count, time, score) && alert.Score < 2 * score
            && (cooldown.IsTime
                ? (now.Time!.Value - time).Ticks < cooldown.Amount
                : _events.Count - count <= cooldown.Amount))
        {
            _suppressed++;
            return null;
        }

        (alert, _suppressed, _lastSent) =
            (alert with { Suppressed = _suppressed }, 0, (_events.Count, now.Time ?? default, alert.Score));
        return alert;
    }

    private sealed record Member(int Index, double[] Point, DateTime? Time)
    {
        public double? Score { get; set; }

        public bool Reached { get; set; }

        public bool Reported { get; set; }
    }
}
