using Ldof.Core.Batches;
using Ldof.Core.Expressions;
using Ldof.Core.Options;
using Ldof.Core.Preparing.History;
using Ldof.Core.Preparing.Intervals;
using Ldof.Core.State;

namespace Ldof.Core.Tests.Preparing;

public sealed class KeyIntervalsTests
{
    private static readonly IntervalOptions Options = new(Every: 10, Grace: 0);

    [Fact]
    public void Intervals_are_aligned_to_1970_also_before_it()
    {
        var week = new IntervalOptions(7 * TimeSpan.TicksPerDay, Grace: 0);

        Assert.Equal(new DateTime(2026, 3, 5).Ticks, week.StartOf(new DateTime(2026, 3, 9, 1, 2, 3).Ticks));
        Assert.Equal(new DateTime(1969, 12, 25).Ticks, week.StartOf(DateTime.UnixEpoch.Ticks - 1));
    }

    [Fact]
    public void An_empty_interval_counts_zero_and_keeps_the_other_values()
    {
        var key = new Key("count()", "sum(x)", "distinct(x)", "max(x) - min(x)", "last(x)", "p50(x)", "sum(x)/count()");
        key.Add(0, 5, 1, 5, 9);
        key.Add(20, 2);

        Assert.Equal([[4, 20, 3, 8, 9, 5, 5], [0, 0, 0, 8, 9, 5, 5], [1, 2, 1, 0, 2, 2, 2]], key.CloseBefore(30));
    }

    [Fact]
    public void Without_a_count_an_empty_interval_gives_no_point()
    {
        var key = new Key("x", "rate(last(x))");
        key.Add(50, 30, 50);
        key.Add(0, 1);

        Assert.Equal([[40, 49 / (50.0 / TimeSpan.TicksPerSecond)]], key.CloseBefore(1000));
    }

    [Fact]
    public void A_key_stops_giving_empty_points_and_sooner_after_its_first_interval()
    {
        var key = new Key("count()");
        key.Add(0, 1);
        Assert.Equal(1 + 10, key.CloseBefore(long.MaxValue).Count);

        key.Add(5000, 1);
        Assert.Equal(1 + 100, key.CloseBefore(long.MaxValue).Count);
        Assert.Null(key.Intervals.Due);
    }

    [Fact]
    public void Wrong_clocks_cannot_crowd_out_the_present()
    {
        var key = new Key("avg(x)");
        for (var i = 0; i < Options.MostOpen; i++)
        {
            key.Add(1_000_000 + (10 * i), 0);
        }

        Assert.False(key.Intervals.HasRoomFor(2_000_000));
        Assert.True(key.Intervals.HasRoomFor(0));
        key.Add(0, 7);
        Assert.Equal(Options.MostOpen, key.Intervals.OpenCount);
        Assert.Equal([[7]], key.CloseBefore(10));
    }

    [Fact]
    public void A_restore_goes_on_with_the_same_bits()
    {
        var random = new Random(4);
        var steady = Key.WithEverything();
        var restored = Key.WithEverything();
        List<byte[]> saves = [];
        for (var now = 0; now < 400; now++)
        {
            var start = Options.StartOf(now + random.Next(25));
            var count = random.Next(now % 9 == 0 ? 3000 : 5);
            double[] values = [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
            steady.Add(start, values);
            restored.Add(start, values);
            Assert.Equal(steady.CloseBefore(Options.StartOf(now)), restored.CloseBefore(Options.StartOf(now)));

            saves = now % 17 == 0 ? [] : saves;
            saves.Add(restored.Intervals.Save(whole: saves.Count == 0));
            restored = Key.WithEverything();
            restored.Intervals.Loaded(saves);
        }

        Assert.Equal(steady.Intervals.Save(whole: true), restored.Intervals.Save(whole: true));
    }

    [Fact]
    public void Damaged_bytes_are_refused_or_give_finite_points()
    {
        var random = new Random(5);
        var key = Key.WithEverything();
        key.Add(0, 1, 2);
        key.Add(10, 3, 4, 5);
        key.Add(30, 6);
        key.CloseBefore(10);
        var saved = key.Intervals.Save(whole: true);
        var refused = 0;
        for (var i = 0; i < 5000; i++)
        {
            var damaged = saved.ToArray();
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);
            key = Key.WithEverything();
            try
            {
                key.Intervals.Loaded([damaged]);
                Assert.All(key.CloseBefore(100).SelectMany(point => point), x => Assert.True(double.IsFinite(x)));
            }
            catch (CorruptStateException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 100, 4900);
    }

    /// <summary>A key whose events give every column the same value.</summary>
    private sealed class Key
    {
        private readonly IntervalFormulas _formulas;
        private readonly RowEvaluator _evaluator;

        public Key(params string[] features)
        {
            _formulas = new Formulas(null, [.. features.Select(f => new ComputedFeature(f, f))], true, LocalClock.Utc)
                .Interval!;
            _evaluator = new RowEvaluator(_formulas.Features);
            Intervals = new KeyIntervals(Options, _formulas, plain: 0, window: 5);
        }

        public KeyIntervals Intervals { get; }

        public static Key WithEverything() =>
            new("rarity(count())", "avg(x)", "coalesce(delta(sum(x)), 0)", "p95(x)", "distinct(x)");

        public void Add(long start, params double[] values)
        {
            foreach (var value in values)
            {
                var origin = new EventOrigin(1, Record: "{}"u8.ToArray());
                Intervals.At(start).Add([.. _formulas.Columns.Select(_ => value)], origin, peers: null);
            }
        }

        public List<double[]> CloseBefore(long start)
        {
            List<double[]> points = [];
            while (Intervals.Due < start)
            {
                points.Add(Intervals.Close(_evaluator, givesEmpty: true, out _).ToArray());
            }

            return points.FindAll(point => point.Length > 0);
        }
    }
}
