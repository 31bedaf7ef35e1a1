using Ldof.Core.Expressions;
using Ldof.Core.Expressions.Parsing;

namespace Ldof.Core.Tests.Expressions;

public sealed class MistakeTests
{
    [Theory]
    [InlineData(" ", "is empty", "Give an expression")]
    [InlineData("a +", "at its end, after \"a +\"", "A value must come here")]
    [InlineData("path != /health", "character 9, \"/health\"", "text in single quotes")]
    [InlineData("path = \"x\"", "character 8", "single quotes")]
    [InlineData("path = 'x", "character 8", "never closed")]
    [InlineData("abs((a)", "character 4", "never closed")]
    [InlineData("a)", "character 2", "closes none")]
    [InlineData("a > 1 && b > 1", "character 7", "Write and")]
    [InlineData("a > 1 adn b > 1", "character 7", "Did you mean 'and'?")]
    [InlineData("a > 1 and", "at its end", "A value must come here")]
    [InlineData("a > 1 and or b", "character 11", "A value must come here")]
    [InlineData("oil temp > 1", "character 5", "backticks")]
    [InlineData("1 < a < 5", "character 7", "Join comparisons with and")]
    [InlineData("a between 1 and 2", "character 3", "x >= 1 and")]
    [InlineData("a = null", "character 5", "x is null")]
    [InlineData("a is 5", "character 6", "is null or is not null")]
    [InlineData("a in 5", "character 6", "A list in brackets")]
    [InlineData("v[*] + 1", "character 3", "--unnest")]
    [InlineData("a like b", "character 8", "pattern in single quotes")]
    [InlineData("1 + sqr(a)", "character 5", "Did you mean sqrt?")]
    [InlineData("mean(a)", "character 1", "Did you mean avg?")]
    [InlineData("System.IO.File.Delete('x')", "character 1", "There is no function")]
    [InlineData("`identity of`(a)", "character 1", "no function")]
    [InlineData("if(a, b)", "character 1", "as in if(x > 0, x, 0)")]
    [InlineData("count(a)", "character 1", "sum(status >= 500)")]
    [InlineData("max(a, b)", "character 1", "greatest")]
    [InlineData("rate('total')", "character 6", "A field has no quotes")]
    [InlineData("if(a, 'x', 1)", "character 7", "a number is needed")]
    [InlineData("1e999", "character 1", "too large")]
    [InlineData("sum(avg(a))", "character 5", "inside another")]
    [InlineData("sum(a) / b", "character 10", "avg(b) or last(b)")]
    [InlineData("a \u001b[2J", "\\u001b", "An operator must come here")]
    public void A_mistake_is_shown_with_its_place_and_cure(string expression, string place, string cure)
    {
        var message = Refusal(expression);

        Assert.StartsWith("--compute 'x' ", message);
        Assert.Contains(place, message);
        Assert.Contains(cure, message);
    }

    [Fact]
    public void An_aggregate_needs_an_interval() =>
        Assert.Contains("--every", Refusal("count(*)", hasIntervals: false));

    [Fact]
    public void A_filter_has_no_past()
    {
        var error = Assert.Throws<UsageException>(() => new Formulas("abs(delta(a)) > 1", [], false, LocalClock.Utc));

        Assert.Contains("--where has a mistake at character 5", error.Message);
    }

    [Fact]
    public void Length_and_depth_are_limited()
    {
        static string Nested(int depth) =>
            $"{string.Concat(Enumerable.Repeat("abs(", depth))}a{new string(')', depth)}";

        Assert.Equal(["a"], Compile(Nested(ExpressionParser.DeepestBrackets)).Record.Fields);
        Assert.Contains("32 deep", Refusal(Nested(ExpressionParser.DeepestBrackets + 1)));
        Assert.Contains("128 operations", Refusal(new string('-', 3999) + "a"));
        Assert.Contains("128 operations", Refusal(string.Join('+', Enumerable.Repeat('a', 2000))));
        Assert.Contains("Shorten it to 4000", Refusal(new string('a', 4001)));
        Assert.Contains("256 characters", Refusal($"a like '{new string('_', 257)}'"));
        Assert.Equal(["a"], Compile($"a like '{new string('_', 256)}'").Record.Fields);
    }

    [Fact]
    public void Any_text_is_refused_or_means_what_its_plain_spelling_means()
    {
        string[] pieces =
        [
            "a", "b.c", "`d e`", "1", "2.5", "'x%'", "(", ")", "(", ")", ",", "+", "-", "/", "<", "=", " and ", " not ",
            " in ", " like ", " is ", " null ", "abs(", "rate(", "sum(", "distinct(", "gap()", "count()",
            "if(", ".", "[",
        ];
        var random = new Random(1);
        var accepted = 0;
        for (var i = 0; i < 20_000; i++)
        {
            var text = string.Concat(random.GetItems(pieces, random.Next(1, 7)));
            if (Record.Exception(() => Compile(text)) is { } error)
            {
                Assert.True(error is UsageException, $"{text}: {error}");
                continue;
            }

            var plain = ExpressionParser.Parse(new ExpressionText("", text)).ToString();
            Assert.Equal(plain, ExpressionParser.Parse(new ExpressionText("", plain)).ToString());
            accepted++;
        }

        Assert.InRange(accepted, 500, 10_000);
    }

    private static Formulas Compile(string expression, bool hasIntervals = true) =>
        new(null, [new("x", expression)], hasIntervals, LocalClock.Utc);

    private static string Refusal(string expression, bool hasIntervals = true) =>
        Assert.Throws<UsageException>(() => Compile(expression, hasIntervals)).Message;
}
