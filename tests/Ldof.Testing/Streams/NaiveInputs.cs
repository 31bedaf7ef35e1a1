using Ldof.Core;
using Ldof.Core.Options;

namespace Ldof.Testing.Streams;

/// <param name="Source">The place of its record in the stream, from 0.</param>
internal sealed record ExpectedPoint(int Source, TestEvent Event);

/// <summary>
/// Filters, computed features and intervals as the manual states them, keeping everything. It parses nothing: each
/// expression that a mode uses is written out here by hand.
/// </summary>
internal sealed class NaiveInputs(DetectorOptions options)
{
    private static readonly Dictionary<string, Func<TestEvent, bool>> Filters = new()
    {
        ["x0 % 1 < 0.8 or key like '%1'"] = each => each.Values[0] % 1 < 0.8 || each.Key.EndsWith('1'),
    };

    /// <summary>Of a key's events, the newest last; null with no past to use.</summary>
    private static readonly Dictionary<string, Func<List<TestEvent>, int, double?>> OfPast = new()
    {
        ["step=delta(x0) * gap()"] = (past, _) => past is [.., var a, var b]
            ? (b.Values[0] - a.Values[0]) * Math.Max(0, (b.Time - a.Time)!.Value.TotalSeconds)
            : null,
        ["rps=rate(abs(x0))"] = (past, _) => Rate(past),
        ["side=rarity(x0 > 0.5)"] = Rarity,
    };

    /// <summary>Of the first values of an interval's events; null to keep the last result.</summary>
    private static readonly Dictionary<string, Func<double[], double?>> OfInterval = new()
    {
        ["n=count()"] = x => x.Length,
        ["high=sum(x0 > 1) / count()"] = x => x is [] ? null : (double)x.Count(value => value > 1) / x.Length,
        ["range=max(x0) - min(x0)"] = x => x is [] ? null : x.Max() - x.Min(),
        ["median=p50(x0)"] = x =>
            x is [] ? null : x.Order().Skip((x.Length - 1) / 2).Take(2 - (x.Length % 2)).Average(),
        ["signs=distinct(x0 > 0)"] = x => x.DistinctBy(value => value > 0).Count(),
    };

    private readonly OrderedDictionary<string, List<ExpectedPoint>> _kept = [];
    private readonly Dictionary<string, (long Start, double[] Values, int EmptyLeft)> _lastClosed = [];
    private readonly List<ExpectedPoint> _points = [];

    public int Filtered { get; private set; }

    public int Late { get; private set; }

    private long Every => options.Every!.Value.Ticks;

    public List<ExpectedPoint> Points(IReadOnlyList<TestEvent> events)
    {
        var grace = (options.Grace ?? TimeSpan.FromSeconds(10)).Ticks;
        var now = 0L;
        foreach (var (i, each) in events.Index())
        {
            if (options.Every is not null && i > 0)
            {
                now = Math.Max(now, Math.Min(each.Time!.Value.Ticks, events[i - 1].Time!.Value.Ticks));
                CloseUntil(now - grace, closer: i);
            }

            if (options.Where is { } where && !Filters[where](each))
            {
                Filtered++;
            }
            else if (options.Every is not null && StartOf(each) + Every + grace <= now)
            {
                Late++;
            }
            else
            {
                Keep(new ExpectedPoint(i, each));
            }
        }

        return _points;
    }

    private static double? Rate(List<TestEvent> past)
    {
        var firstOfEachInstant = past.Where((each, i) => i == 0 || each.Time != past[i - 1].Time).ToList();
        if (firstOfEachInstant is not [.., var a, var b] || !ReferenceEquals(b, past[^1]) || b.Time < a.Time)
        {
            return null;
        }

        var rise = Math.Abs(b.Values[0]) - Math.Abs(a.Values[0]);
        return (rise < 0 ? Math.Abs(b.Values[0]) : rise) / (b.Time - a.Time)!.Value.TotalSeconds;
    }

    private static double? Rarity(List<TestEvent> past, int window)
    {
        var earlier = past.SkipLast(1).TakeLast(window).ToList();
        var same = earlier.Count(each => each.Values[0] > 0.5 == past[^1].Values[0] > 0.5);
        return earlier is [] ? null : Math.Log2((earlier.Count + 1.0) / (same + 1));
    }

    private long StartOf(TestEvent each) =>
        each.Time!.Value.Ticks - ((each.Time.Value - DateTime.UnixEpoch).Ticks % Every);

    private void Keep(ExpectedPoint record)
    {
        _kept.TryAdd(record.Event.Key, []);
        var past = _kept[record.Event.Key];
        past.Add(record);
        if (options.Every is not null)
        {
            return;
        }

        var computed = options.Compute
            .Select(feature => OfPast[feature](past.ConvertAll(each => each.Event), (int)options.Window.Amount))
            .ToList();
        if (!computed.Contains(null))
        {
            double[] values = [.. record.Event.Values, .. computed.Select(value => value!.Value)];
            _points.Add(record with { Event = record.Event with { Values = values } });
        }
    }

    private void CloseUntil(long time, int closer)
    {
        while (_kept.Keys.Where(key => NextStart(key) + Every <= time).MinBy(NextStart) is { } key)
        {
            var start = NextStart(key)!.Value;
            var inside = _kept[key].FindAll(record => StartOf(record.Event) == start);
            _kept[key].RemoveAll(inside.Contains);
            var (_, before, emptyLeft) = _lastClosed.GetValueOrDefault(key);
            var plain = inside is [] ? before!.Length - options.Compute.Count : inside[0].Event.Values.Length;
            double[] Column(int j) => [.. inside.Select(record => record.Event.Values[j])];
            double[] values =
            [
                .. Enumerable.Range(0, plain).Select(j => inside is [] ? before![j] : Column(j).Average()),
                .. options.Compute.Select((feature, j) => OfInterval[feature](Column(0)) ?? before![plain + j]),
            ];
            var mostEmpty = before is null ? IntervalOptions.MostEmptyAtFirst : IntervalOptions.MostEmpty;
            _lastClosed[key] = (start, values, inside is [] ? emptyLeft - 1 : mostEmpty);
            var point = new TestEvent(values, key, new DateTime(start, DateTimeKind.Utc));
            _points.Add(new ExpectedPoint(inside is [] ? closer : inside[^1].Source, point));
        }
    }

    private long? NextStart(string key)
    {
        var givesEmpty = options.Peers is null && options.Compute.Contains("n=count()");
        return givesEmpty && _lastClosed.TryGetValue(key, out var last) && last.EmptyLeft > 0
            ? last.Start + Every
            : _kept[key].Min(record => (long?)StartOf(record.Event));
    }
}
