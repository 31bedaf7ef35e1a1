using Ldof.Formats.Files;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Tables;

public class DialectTests
{
    [Theory]
    [InlineData("temp,rpm\n60.5,1490\n61,1502.25\n")]
    [InlineData("temp,rpm\r60.5,1490\r61,1502.25")]
    [InlineData("temp\trpm\r\n60.5\t1490\r\n61\t1502.25\r\n\u001a")]
    [InlineData("temp|rpm\n60.5|1490\n61|1502.25\n")]
    [InlineData("  temp     rpm\n  60.5    1490\n    61 1502.25 \n")]
    [InlineData("Temp, C;Speed, rpm\n60,5;1.490\n61;1.502,25\n")]
    [InlineData("sep=;\ntemp;rpm\n60,5;1 490\n61;1 502,25\n")]
    [InlineData("temp,rpm\n60.5,\"1,490\"\n61,\"1,502.25\"\n")]
    [InlineData("temp,rpm\n\"60,5\",1490\n61,\"1502,25\"\n")]
    [InlineData("\"temp\", \"rpm\"\n\"60.5\", \"1490\"\n 61 , 1502.25\n")]
    [InlineData("temp,\trpm\n60.5,\t1490\n61,\t1502.25\n")]
    [InlineData("temp,rpm\n60.5,1490,\n61,1502.25,\n")]
    [InlineData("temp,rpm,\n60.5,1490,\n,,\n\n61,1502.25,\n")]
    [InlineData("Pump report,\nSite,Hull\nInterval,60\n\ntemp,rpm\n60.5,1490\n61,1502.25\n")]
    [InlineData("Setting;Value\nInterval;60\n\ntemp,rpm\n60.5,1490\n61,1502.25\n")]
    [InlineData("| temp | rpm |\n|---|--:|\n| 60.5 | 1490 |\n| 61 | 1502.25 |\n")]
    [InlineData("pump,2025,2026\np,60.5,1490\nq,61,1502.25\n")]
    [InlineData("# made by logger 2\n# temp rpm\n60.5 1490\n# paused\n61 1502.25\n")]
    [InlineData("[Data]\ntemp;rpm\n[°C];[1/min]\n60,5;1490\n61;1502,25\n")]
    [InlineData("temp,rpm\n60.5,1490\n\ufefftemp,rpm\n61,1502.25\n")]
    [InlineData("60.5,1490\n61,1502.25\n")]
    [InlineData("60,5;1490\n61;1502,25\n")]
    [InlineData("60,5 1490,0\n61,0 1502,25\n")]
    [InlineData(",temp,rpm\n4,60.5,1490\n9,61,1502.25\n")]
    [InlineData(",0,1\n0,60.5,1490\n1,61,1502.25\n")]
    [InlineData("Unnamed: 0,temp,rpm\n4,60.5,1490\n9,61,1502.25\n")]
    [InlineData("\"temp\" \"rpm\"\n\"1\" 60.5 1490\n\"2\" 61 1502.25\n")]
    [InlineData("time temp rpm\n2026-03-09 10:00:00 60.5 1490\n2026-03-10 10:01:00 61 1502.25\n")]
    [InlineData("date time temp rpm\n2026-03-09 10:00:00 60.5 1490\n2026-03-10 10:01:00 61 1502.25\n")]
    [InlineData("tags,temp,rpm\na;1;b,60.5,1490\nc;2;d,61,1502.25\n")]
    [InlineData("note,temp,rpm\n\"a,\"\"b\"\"\nc\",60.5,1490\n5\" pipe,61,1502.25\n")]
    [InlineData("pump,temp,rpm\n#1,60.5,1490\n#2,61,1502.25\n")]
    public void Every_dialect_gives_the_same_events(string text) =>
        Assert.Equal("60.5 1490 / 61 1502.25", Open(text).Summary());

    [Theory]
    [InlineData("temp\n1,5\n2\n3,25\n")]
    [InlineData("1.5\n2\n3.25\n")]
    [InlineData("Oil temp\n1.5\n2\n3.25\n")]
    [InlineData("Readings of pump 7\nOil temp\n1.5\n2\n3.25\n")]
    public void A_table_may_have_one_column(string text) => Assert.Equal("1.5 / 2 / 3.25", Open(text).Summary());

    [Fact]
    public void Decimal_commas_with_no_header_are_told_from_two_columns()
    {
        Assert.Equal("7 5 / 2 25", Open("7,5\n2,25\n").Summary());
        Assert.Equal("7.05 / 2.25", Open("7,05\n2,25\n").Summary());
        Assert.Equal("7.5 / 2.25", Open("7,5\n2,25\n", dialect: new FileDialect { DecimalMark = "," }).Summary());
    }

    [Fact]
    public void A_heading_with_a_comma_can_be_named_in_a_list() =>
        Assert.Equal(["Temp C", "Flow l/s"], Open("Temp, C;Flow, l/s\n1,5;2\n").Features[0]);

    [Fact]
    public void Names_match_whatever_their_case_and_padding() =>
        Assert.Equal(
            "p 2 1", Open(" TEMP ,\"Oil\nLevel\",Pump\n1,2,p\n", Options("oil level,temp", key: "pump")).Summary());

    [Theory]
    [InlineData("a,b\n\"1,234\",5\n", "point", "1234 5")]
    [InlineData("a;b\n1,234;5\n", "comma", "1.234 5")]
    [InlineData("a;b\n1.234;5\n", "comma", "1234 5")]
    [InlineData("a\n987\n1.001\n1.002\n1.013\n1.004\n1.005\n", "comma", "987 / 1001 / 1002 / 1013 / 1004 / 1005")]
    public void An_ambiguous_number_stops_the_run_until_the_mark_is_given(string text, string mark, string expected)
    {
        Assert.Contains("--decimal", Failure(text));
        Assert.Equal(expected, Open(text, dialect: new FileDialect { DecimalMark = mark }).Summary());
    }

    [Fact]
    public void An_ambiguous_number_far_down_is_rejected_rather_than_guessed()
    {
        var rows = Open($"a;b\n{string.Concat(Enumerable.Repeat("7;8\n", 20_000))}1,5;2\n1,234;2\n").Rows();

        Assert.Equal("1.5 2", rows[^2].ToString());
        Assert.Contains("--decimal", rows[^1].Event.Rejection!.Detail);
    }

    [Fact]
    public void An_ambiguous_date_stops_the_run_until_the_order_is_given()
    {
        const string Text = "t,a\n03/04/2026,5\n";

        Assert.Contains("--time-format dmy", Failure(Text, Options(time: "t")));
        Assert.Equal("2026-03-04T00:00:00 5", Open(Text, Options(time: "t") with { TimeFormat = "mdy" }).Summary());
    }

    [Fact]
    public void A_date_far_down_settles_the_order_of_all()
    {
        var text = $"t,a\n{string.Concat(Enumerable.Repeat("03/04/2026,5\n", 10_000))}13/04/2026,6\n";

        Assert.Equal("2026-04-03T00:00:00 5", Open(text, Options(time: "t")).Rows()[0].ToString());
    }

    [Fact]
    public void Spreadsheet_day_numbers_are_not_taken_for_seconds() =>
        Assert.Contains("excel", Failure("t,a\n46090.5,5\n", Options(time: "t")));

    [Fact]
    public void Unquoted_decimal_commas_among_commas_are_refused() => Assert.Contains(
        "names 2 columns, but most rows have 4", Failure("a,b\n1,5,2,5\n3,5,4,5\n"));

    [Theory]
    [InlineData("2019,2020\n5,6\n", "1", null, "5 6")]
    [InlineData("oops,x\n5,6\n", "none", null, "5 6")]
    [InlineData("1,2\n3,4\na,b\n5,6\n", "3", null, "5 6")]
    [InlineData("a:b\n5:6\n", null, ":", "5 6")]
    public void Options_settle_header_and_delimiter(string text, string? header, string? delimiter, string rows) =>
        Assert.Equal(rows, Open(text, dialect: new FileDialect { Header = header, Delimiter = delimiter }).Summary());
}
