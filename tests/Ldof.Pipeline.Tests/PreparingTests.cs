using System.Text;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.Preparing.Intervals;
using Ldof.Formats.Events;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

/// <summary>From records of JSON to points, without the later stages.</summary>
public sealed class PreparingTests
{
    private static readonly DetectorOptions Counting = new()
    {
        KeyFields = ["k"],
        TimeField = "t",
        TimeFormat = "seconds",
        Compute = ["n=count()"],
        Every = TimeSpan.FromSeconds(10),
        Grace = TimeSpan.Zero,
    };

    public static TheoryData<string> InputModes =>
        [.. Modes.All.Where(mode => mode.Value.Compute.Count > 0).Select(mode => mode.Key)];

    [Theory]
    [MemberData(nameof(InputModes))]
    public void Records_out_of_order_give_the_naive_points_and_each_is_counted_once(string mode)
    {
        var random = new Random(5);
        var events = TestEvent.Noise(5, 1500, keys: 3).ConvertAll(each => random.Next(20) switch
        {
            0 => each with { Time = each.Time!.Value.AddSeconds(random.Next(-40, 10)) },
            _ => each,
        });
        var options = Modes.All[mode] with { Features = ["x0", "x1"], KeyFields = ["key"], TimeField = "at" };
        var naive = new NaiveInputs(options);
        var expected = naive.Points(events);

        var run = new Run(options, events.Select(each => each.ToJson()));

        Assert.Equal(
            expected.Select(point => (point.Source, point.Event.Key, point.Event.Time)),
            run.Points.Select(point => (point.Source, point.Event.Key, point.Event.Time)));
        Assert.Equal(
            expected.SelectMany(point => point.Event.Values),
            run.Points.SelectMany(point => point.Event.Values),
            (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal((naive.Filtered, naive.Late), (run.Counters[Counted.Filtered], run.Counters[Counted.Late]));
        Assert.Equal(options.Every is not null, naive.Late > 0);
        Assert.Equal(events.Count, run.Counters.Valid);
    }

    [Fact]
    public void One_timestamp_a_year_ahead_closes_nothing()
    {
        var run = new Run(Counting, Records("a", 1, 2, 31_536_000, 3, 11, 12));

        Assert.Equal("a@0=3", run.Text);
        Assert.Equal((0, 2), (run.Counters[Counted.Late], run.Counters[Counted.OpenIntervals]));
    }

    [Fact]
    public void A_sender_whose_clock_runs_ahead_fills_only_its_own_room()
    {
        var records = Enumerable.Range(0, 100).SelectMany(i => Records("a", i).Concat(Records("b", 9000 + (10 * i))));

        var run = new Run(Counting, records);

        Assert.Equal(Enumerable.Repeat(10.0, 9), run.Points.Select(point => point.Event.Values[0]));
        Assert.Equal(100 - IntervalOptions.Spare, run.Counters[RejectReason.BadTime]);
    }

    [Fact]
    public void Records_that_are_filtered_out_still_tell_the_time()
    {
        var run = new Run(Counting with { Where = "k = 'a'" }, [.. Records("a", 1), .. Records("b", 25, 26)]);

        Assert.Equal("a@0=1 a@10=0", run.Text);
    }

    [Fact]
    public void A_jump_in_time_gives_a_bounded_number_of_points_however_many_keys_there_are()
    {
        const int Keys = 5000;
        var keys = Enumerable.Range(0, Keys).Select(key => $"k{key}").ToList();

        var run = new Run(Counting, keys.SelectMany(key => Records(key, 1)));
        run.Add(keys.SelectMany(key => Records(key, 11)));
        run.Add(Records("a", 31_536_000, 31_536_001));

        Assert.Equal((2 * Keys) + EmptyIntervalBudget.Most, run.Points.Count);
    }

    [Fact]
    public void After_a_jump_is_undone_intervals_go_on()
    {
        int[] times = [1, 2, 31_536_000, 31_536_001, .. Enumerable.Range(3, 100)];

        var run = new Run(Counting, Records("a", times));

        Assert.EndsWith("a@60=10 a@70=10 a@80=10 a@90=10", run.Text);
    }

    [Fact]
    public void A_forgotten_key_takes_its_intervals_with_it()
    {
        var records = Enumerable.Range(0, 300).SelectMany(time => Records($"k{time / 30}", time));

        var run = new Run(Counting with { MaxKeys = 2 }, records);

        Assert.InRange(run.Counters[Counted.Evictions], 7, 30);
        Assert.InRange(run.Points.Count(point => point.Event.Time == DateTime.UnixEpoch.AddSeconds(280)), 1, 3);
    }

    [Fact]
    public void The_empty_intervals_of_one_off_keys_push_out_no_other()
    {
        var records = Enumerable.Range(0, 300).SelectMany(time => Records("a", time).Concat(Records($"k{time}", time)));

        Assert.Equal(0, new Run(Counting with { MaxKeys = 1 }, records).Counters[Counted.Evictions]);
    }

    [Theory]
    [InlineData(MissingPolicy.Reject, "a@0=3,3")]
    [InlineData(MissingPolicy.Zero, "a@0=3,2")]
    [InlineData(MissingPolicy.Previous, "a@0=3,2.67")]
    public void A_missing_value_is_settled_before_it_joins_its_interval(MissingPolicy missing, string expected)
    {
        var options = Counting with { Compute = ["n=count()", "x=x"], Missing = missing };
        string[] records = ["""{"k":"a","t":1,"x":2}""", """{"k":"a","t":2}""", """{"k":"a","t":3,"x":4}"""];

        var run = new Run(options, [.. records, """{"k":"b","t":11,"x":0}""", """{"k":"b","t":11,"x":0}"""]);

        Assert.Equal(expected, run.Text);
    }

    [Fact]
    public void An_event_with_no_past_still_counts_in_its_interval()
    {
        var run = new Run(Counting with { Compute = ["n=count()", "g=gap()"] }, Records("a", 1, 2, 5, 10, 10));

        Assert.Equal("a@0=3,2", run.Text);
    }

    [Fact]
    public void Counters_that_come_in_separate_records_give_one_point()
    {
        var options = Counting with
        {
            Every = null,
            Compute = ["in=rate(rx)", "out=rate(tx)"],
            Missing = MissingPolicy.Previous,
        };
        var records = Enumerable.Range(0, 5)
            .Select(t => $$"""{"k":"a","t":{{t}},"{{(t % 2 == 0 ? "rx" : "tx")}}":{{t * t}}}""");

        Assert.Equal("a@3=2,4 a@4=6,4", new Run(options, records).Text);
    }

    [Fact]
    public void A_rejected_record_leaves_no_trace_in_its_keys_past()
    {
        var options = Counting with { Every = null, Compute = ["x=delta(t) / (t - 5)"] };

        var run = new Run(options, Records("a", 2, 5, 6));

        Assert.Equal("a@6=4", run.Text);
        Assert.Equal((1, 1), (run.Counters[RejectReason.BadArithmetic], run.Counters[Counted.Unscored]));
    }

    [Fact]
    public void Peers_that_agree_on_a_field_share_a_window()
    {
        var options = Counting with { Every = null, Compute = ["x=t"], Peers = "site" };
        var records = Enumerable.Range(0, 30).Select(t => $$"""{"k":"k{{t}}","site":{{t % 3}},"t":{{t}}}""");

        Assert.Equal(3, new Run(options, records).Counters[Counted.WarmingWindows]);
    }

    [Fact]
    public void A_million_records_in_one_interval_leave_little_state_and_small_checkpoints()
    {
        var options = Counting with { Compute = ["n=count()", "users=distinct(u)", "slow=p99(u)", "new=rarity(u)"] };
        var run = new Run(options, Enumerable.Range(0, 1_000_000).Select(u => $$"""{"k":"a","t":1,"u":{{u}}}"""));
        Assert.InRange(run.CheckpointBytes(), 1, 120_000);

        run.Add(["""{"k":"a","t":1,"u":5}"""]);
        Assert.InRange(run.CheckpointBytes(), 1, 500);

        run.Add(Enumerable.Repeat("""{"k":"a","t":10,"u":5}""", 2));
        var values = Assert.Single(run.Points).Event.Values;
        Assert.Equal(1_000_001, values[0]);
        Assert.Equal(1_000_000, values[1], tolerance: 20_000);
        Assert.Equal(990_000, values[2], tolerance: 19_800);
    }

    private static IEnumerable<string> Records(string key, params int[] seconds) =>
        seconds.Select(second => $$"""{"k":"{{key}}","t":{{second}}}""");

    private sealed class Run
    {
        private readonly IRecordDecoder _decoder;
        private readonly Preparer _preparer;
        private readonly BatchContext _context;
        private long _position;

        public Run(DetectorOptions options, IEnumerable<string> records)
        {
            var detector = DetectorDefinition.ForStream(options);
            using var decoders = new TopicDecoderFactory([options], registry: null);
            _decoder = decoders.Create();
            _preparer = new Preparer(detector);
            _context = new BatchContext(new("test", 0, Restorer.Empty(detector, isSaved: true), Counters));
            Add(records);
        }

        public Counters Counters { get; } = new();

        public List<ExpectedPoint> Points { get; } = [];

        /// <summary>As "key@second=value,value".</summary>
        public string Text => string.Join(' ', Points.Select(point => point.Event).Select(each =>
            $"{each.Key}@{(each.Time - DateTime.UnixEpoch)!.Value.TotalSeconds}="
            + string.Join(',', each.Values.Select(value => Math.Round(value, 2)))));

        public void Add(IEnumerable<string> records)
        {
            foreach (var chunk in records.Chunk(100))
            {
                var batch = new Observations(_context, chunk.Length);
                Array.ForEach(chunk, json => _decoder.Decode(new(_position++, Encoding.UTF8.GetBytes(json)), [batch]));
                using var points = _preparer.Prepare(batch);
                foreach (var point in points.All)
                {
                    var time = new DateTime(point.Origin.Time!.Value);
                    var values = points.OwnValuesOf(point).ToArray();
                    Points.Add(new((int)point.Origin.Position, new TestEvent(values, point.Key.Name!, time)));
                }
            }
        }

        public int CheckpointBytes()
        {
            using var points = _preparer.Prepare(new Observations(_context with { WantsCheckpoint = true }, 0));
            return points.End.Checkpoint!.Pages.Sum(page => page.Length);
        }
    }
}
