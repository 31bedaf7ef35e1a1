using Ldof.Core.Expressions;

namespace Ldof.Core.Tests.Expressions;

public sealed class EvaluationTests
{
    /// <summary>A Sunday, and Monday already in Berlin.</summary>
    private static readonly long Time = new DateTime(2026, 3, 29, 22, 30, 0).Ticks;

    private static readonly Dictionary<string, object> Record = new()
    {
        ["a"] = 6,
        ["zero"] = 0,
        ["status"] = "503",
        ["path"] = "/api/50%_off",
        ["country"] = "NA",
        ["motor.rpm[1]"] = 1490.5,
        ["oil temp"] = 61,
        ["@timestamp"] = "2026-03-09",
        ["name"] = "O'Neil \U0001F600",
        ["count"] = 2,
        ["not"] = 3,
        ["notes"] = 4,
    };

    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("(1 + 2) * 3", 9)]
    [InlineData("10 - 3 - 2", 5)]
    [InlineData("-a % 4", -2)]
    [InlineData("2 - - a", 8)]
    [InlineData("1.5e2 + .5 + 1E-1", 150.6)]
    [InlineData("motor.rpm[1] + `oil temp` + count + `not` + notes", 1560.5)]
    [InlineData("status + 1", 504)]
    [InlineData("true + TRUE + false", 2)]
    [InlineData("abs(-2) + sqrt(9) + log(1) + log1p(0) + sin(0) + cos(0)", 6)]
    [InlineData("radians(180)", Math.PI)]
    [InlineData("least(a, 2, 4) + GREATEST(a, status)", 505)]
    [InlineData("coalesce(absent, country, a)", 6)]
    [InlineData("if(zero = 0, -1, a / zero)", -1)]
    [InlineData("hour() + 100 * weekday()", 622)]
    public void Numbers(string expression, double expected) => Assert.Equal(expected, Compute(expression).Number);

    [Theory]
    [InlineData("status = 503 and status = '503' and status == 503.0 and a = '6.0'", true)]
    [InlineData("status = '503.0'", false)]
    [InlineData("status >= 500 and status > '60' and status <= 503 and a < 7", true)]
    [InlineData("path != 5 and path <> '/health'", true)]
    [InlineData("@timestamp < '2026-10-01'", true)]
    [InlineData("country = 'NA' and country is null", true)]
    [InlineData("absent is null and a is not null", true)]
    [InlineData("status in (500, 503) and status not in ('200')", true)]
    [InlineData("a in (absent, 6)", true)]
    [InlineData("1 = 1 or 1 = 2 and 1 = 3", true)]
    [InlineData("not a = 6 or not not zero", false)]
    [InlineData("absent > 1 or a > 1", true)]
    [InlineData("absent > 1 and a < 1", false)]
    [InlineData("zero != 0 and a / zero > 1", false)]
    [InlineData("if(a > 1, path, name) like '/api/%'", true)]
    [InlineData(@"path like '%50\%\_off' and path not like '%5\_%'", true)]
    [InlineData("path like '/API/%' or path like '/api' or path like '.*'", false)]
    [InlineData("name like 'O''Neil _'", true)]
    [InlineData("status like '5__' and a * 2 like '1_'", true)]
    public void Conditions(string expression, bool expected) =>
        Assert.Equal(expected ? 1 : 0, Compute(expression).Number);

    [Theory]
    [InlineData("absent + 1")]
    [InlineData("country + 1")]
    [InlineData("country = 1")]
    [InlineData("not absent = 1")]
    [InlineData("absent != 'x'")]
    [InlineData("absent like '%'")]
    [InlineData("least(a, absent)")]
    [InlineData("if(absent, 1, 2)")]
    [InlineData("a not in (1, absent)")]
    [InlineData("absent > 1 and a > 1")]
    public void A_missing_field_makes_the_result_missing(string expression)
    {
        Assert.Equal((double.NaN, null), Compute(expression, fillsGaps: true));
        Assert.Equal(RejectReason.MissingFeature, Compute(expression).Rejection?.Reason);
    }

    [Theory]
    [InlineData("1 + a / zero", "bad_arithmetic", "'a / zero' divides by zero")]
    [InlineData("a % (a - 6)", "bad_arithmetic", "'a % (a - 6)' divides by zero")]
    [InlineData("absent + log(zero)", "bad_arithmetic", "'log(zero)' takes the log of 0. Use log1p")]
    [InlineData("coalesce(sqrt(-a), 0)", "bad_arithmetic", "'sqrt(-a)' is not defined for -6")]
    [InlineData("1e308 * a", "bad_arithmetic", "too large")]
    [InlineData("path > 1", "not_a_number", "'path' is '/api/50%_off', not a finite number")]
    [InlineData("a + absent", "missing_feature", "No absent.")]
    public void A_record_with_no_result_is_told_why(string expression, string reason, string detail)
    {
        var rejection = Compute(expression).Rejection!;

        Assert.Equal(reason, rejection.Reason.Code());
        Assert.Contains(detail, rejection.Detail);
    }

    [Theory]
    [InlineData("a = 6", true, false)]
    [InlineData("a = 7", false, false)]
    [InlineData("absent = 7", false, false)]
    [InlineData("path > 7", false, false)]
    [InlineData("a / zero > 7", false, true)]
    public void A_filter_rejects_only_for_its_arithmetic(string where, bool isKept, bool isRejected)
    {
        var formulas = new Formulas(where, [], hasIntervals: false, LocalClock.Utc).Record;

        Assert.Equal(isKept, formulas.Keeps(new TestFields(formulas, Record), out var rejection));
        Assert.Equal(isRejected, rejection is not null);
    }

    [Fact]
    public void The_hour_and_weekday_are_those_of_the_zone() =>
        Assert.Equal(0, Compute("hour() + weekday()", clock: LocalClock.Find("Europe/Berlin")).Number);

    [Fact]
    public void A_pattern_that_would_backtrack_for_ever_is_matched()
    {
        var where = $"text like '{string.Concat(Enumerable.Repeat("%a", 100))}%b'";
        var formulas = new Formulas(where, [], hasIntervals: false, LocalClock.Utc).Record;
        var text = new string('a', 1_000_000);

        Assert.False(formulas.Keeps(new TestFields(formulas, new() { ["text"] = text }), out _));
        Assert.True(formulas.Keeps(new TestFields(formulas, new() { ["text"] = text + "b" }), out _));
    }

    [Fact]
    public void A_record_allocates_nothing()
    {
        ComputedFeature[] computed = [new("x", "log1p(a) * hour() + coalesce(absent, 1)"), new("y", "rarity(path)")];
        var formulas = new Formulas("path like '/a%' and status in (1, 503)", computed, false, LocalClock.Utc).Record;
        var fields = new TestFields(formulas, Record) { Time = Time };
        var row = new double[formulas.Count];
        bool Run() => formulas.Keeps(fields, out _) && formulas.Evaluate(fields, row, null) is null;
        Assert.True(Run());

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var i = 0; i < 10_000; i++)
        {
            Run();
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000);
    }

    private static (double Number, Rejection? Rejection) Compute(
        string expression, bool fillsGaps = false, LocalClock? clock = null)
    {
        var formulas = new Formulas(null, [new("x", expression)], false, clock ?? LocalClock.Utc).Record;
        var row = new double[1];
        var rejection = formulas.Evaluate(
            new TestFields(formulas, Record) { Time = Time },
            row,
            fillsGaps ? null : slot => $"No {formulas.Fields[slot]}.");
        return (row[0], rejection);
    }
}
