using Ldof.Core;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Tables;

public class BadRowTests
{
    [Theory]
    [InlineData("p,offline,2,x", "not_a_number")]
    [InlineData("p,#DIV/0!,2,x", "not_a_number")]
    [InlineData("p,inf,2,x", "not_a_number")]
    [InlineData("p,\"1,5\",2,x", "not_a_number")]
    [InlineData("p,NA,2,x", "missing_feature")]
    [InlineData("p,NaN,2,x", "missing_feature")]
    [InlineData("p,,2,x", "missing_feature")]
    [InlineData("p,1,5,2,x", "malformed")]
    [InlineData("1,2,3", "malformed")]
    [InlineData("\"p,1,2,x", "malformed")]
    [InlineData("Total,9,9,", "malformed")]
    public void A_bad_row_costs_only_itself_wherever_it_stands(string bad, string code)
    {
        const string Good = "q,1.5,7,\"x\"\nq,2.5,4,\"x\"\nq,3.5,9,\"x\"\n";
        const string Events = "1.5 7 / 2.5 4 / 3.5 9";

        Assert.Equal($"{code} / {Events}", Open($"pump,a,b,note\n{bad}\n{Good}").Summary());
        Assert.Equal($"{Events} / {code} / {Events}", Open($"pump,a,b,note\n{Good}{bad}\n{Good}").Summary());
        Assert.Equal($"{Events} / {code}", Open($"pump,a,b,note\n{Good}{bad}").Summary());
    }

    [Theory]
    [InlineData("temp\noffline\n5\n3\n")]
    [InlineData("pump,temp\np,offline\nq,5\nr,3\n")]
    public void A_stray_word_is_not_taken_for_a_narrow_tables_header(string text) =>
        Assert.Equal("not_a_number / 5 / 3", Open(text).Summary());

    [Fact]
    public void Rows_may_leave_off_a_column_that_is_often_empty() =>
        Assert.Equal("1 / 5 / 2", Open("a,note\n1\n5,check\n2\n").Summary());

    [Fact]
    public void Rows_count_data_and_lines_count_everything()
    {
        var rows = Open("Report\r\n\r\nnote,a\r\n\"two\r\nlines\",5\r\n\r\nx,3\r\ny,8\r\n").Rows();

        Assert.Equal([(1L, 4L), (2, 7), (3, 8)], rows.Select(row => (row.Record.Position, row.Record.Line)));
    }

    [Fact]
    public void A_row_that_is_too_large_does_not_hide_the_next()
    {
        var rows = Open($"a,b\n1,2\n7,{new string('9', 3 * Limits.RecordBytes)}\n5,6\n").Rows();

        Assert.Equal("1 2 / too_large / 5 6", string.Join(" / ", rows));
        Assert.Equal(4, rows[^1].Record.Line);
    }

    [Fact]
    public void Gaps_can_be_zero() =>
        Assert.Equal("0 2 / 3 0", Open("a,b\nNA,2\n3,\n", Options() with { Missing = MissingPolicy.Zero }).Summary());

    [Fact]
    public void A_misspelt_column_suggests_the_nearest_name() => Assert.Contains(
        "Did you mean 'temp'?", Assert.Throws<UsageException>(() => Open("temp,rpm\n1,2\n", Options("tmep"))).Message);

    [Fact]
    public void A_name_that_two_columns_have_picks_neither() =>
        Assert.Contains("'a_1', 'a_2'", Assert.Throws<UsageException>(() => Open("a,a\n1,2\n", Options("a"))).Message);
}
