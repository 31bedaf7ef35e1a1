using Ldof.Core.Expressions;
using Ldof.Core.Preparing.History;
using Ldof.Core.Tests.Expressions;

namespace Ldof.Core.Tests.Preparing;

public sealed class HistoryTests
{
    private const double NoPast = RowEvaluator.NoPast;

    [Fact]
    public void A_rate_takes_a_fall_for_a_restart() =>
        Assert.Equal([NoPast, 10, 2, 0], Run("rate(x)", (0, 100), (10, 200), (20, 20), (30, 20)));

    [Fact]
    public void A_repeated_or_late_sample_gives_no_rate_and_spoils_no_other() => Assert.Equal(
        [NoPast, NoPast, 1, NoPast, 1], Run("rate(x)", (10, 110), (10, 111), (30, 130), (20, 120), (40, 140)));

    [Fact]
    public void A_gap_is_never_negative() =>
        Assert.Equal([NoPast, 7, 0, 4], Run("gap()", (0, 0), (7, 0), (5, 0), (9, 0)));

    [Fact]
    public void Calls_nest_and_mix_with_the_record() =>
        Assert.Equal([NoPast, NoPast, 11, 18], Run("delta(delta(x)) + x", (0, 1), (1, 4), (2, 9), (3, 16)));

    [Fact]
    public void A_missing_value_is_not_remembered() =>
        Assert.Equal([NoPast, double.NaN, 4], Run("delta(x)", (0, 1), (1, "NA"), (2, 5)));

    [Fact]
    public void Coalesce_stands_in_for_the_past() => Assert.Equal([0, 4], Run("coalesce(delta(x), 0)", (0, 1), (1, 5)));

    [Fact]
    public void Rarity_counts_the_last_window_of_values() => Assert.Equal(
        [NoPast, 1, Math.Log2(1.5), 1, Math.Log2(4 / 3.0), 2],
        Run("rarity(x)", (0, "web"), (1, 7), (2, "7"), (3, "web"), (4, 7.0), (5, "NA")));

    [Fact]
    public void Only_what_needs_the_past_is_left_for_later()
    {
        ComputedFeature[] computed = [new("x", "rate(a * 8) / (b + 1)"), new("y", "coalesce(delta(c), 0) + (b+1)")];

        var formulas = new Formulas("d > 0", computed, hasIntervals: false, LocalClock.Utc);

        Assert.Equal(["d", "a", "b", "c"], formulas.Record.Fields);
        Assert.Equal((1, 3, 2), (formulas.Record.FilterFields, formulas.Record.Count, formulas.Event!.Calls.Length));
        Assert.Null(Read(new() { ["a"] = 1, ["b"] = 1 }));
        Assert.StartsWith("a ", Read(new() { ["b"] = 1, ["c"] = 1 })?.Detail);

        Rejection? Read(Dictionary<string, object> record) => formulas.Record.Evaluate(
            new TestFields(formulas.Record, record), new double[3], slot => formulas.Record.Fields[slot]);
    }

    /// <summary>The history is restored from its checkpoints before each event.</summary>
    private static List<double> Run(string expression, params (int Second, object X)[] events)
    {
        var formulas = new Formulas(null, [new("y", expression)], hasIntervals: false, LocalClock.Utc);
        var evaluator = new RowEvaluator(formulas.Event!);
        List<byte[]> saves = [];
        List<double> results = [];
        foreach (var (second, x) in events)
        {
            var history = new KeyHistory(formulas.Event!, window: 3).Loaded(saves);
            var row = new double[formulas.Record.Count];
            Assert.Null(formulas.Record.Evaluate(new TestFields(formulas.Record, new() { ["x"] = x }), row, null));
            results.Add(evaluator.Evaluate(row, second * TimeSpan.TicksPerSecond, history, out _)[0]);
            evaluator.Remember(history);
            saves.Add(history.Save(whole: false));
        }

        return results;
    }
}
