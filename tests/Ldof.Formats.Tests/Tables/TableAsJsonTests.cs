using System.Text;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Tables;

public class TableAsJsonTests
{
    private const string Export = """
        Time;PUMP;Oil.Temp;On
        03/04/2026 10:00;007;1.234,5;TRUE
        13/04/2026 10:00;7;0,1;false
        14/04/2026 10:00;NA;-3;1
        15/04/2026 10:00;Pümpe "2";1.5;1
        16/04/2026 10:00;12345678901234567890;NaN;1
        17/04/2026 10:00;;2,5;1
        17/04/2026 11:00;7;2,5;1;9
        """;

    [Fact]
    public void A_row_becomes_an_object_with_plain_numbers_and_dates()
    {
        var file = Open(Export);

        Assert.Equal(
            """{"Time":"2026-04-03T10:00:00Z","PUMP":"007","Oil.Temp":1234.5,"On":"TRUE"}""",
            Encoding.UTF8.GetString(file.CreateDecoder().ToJson(file.Rows()[0].Record)));
    }

    [Theory]
    [InlineData("13/04/2026", null)]
    [InlineData("13/04/2026", "dd/MM/yyyy HH:mm")]
    [InlineData("20260413", null)]
    public void A_date_and_its_time_of_day_may_be_in_two_columns(string date, string? format)
    {
        var text = $"Date,Time,a\n{date},10:14,5\n{date},,6\n";
        var options = Options("a", time: "date,time") with { TimeFormat = format };
        var (fed, topic) = (Open(text), Topic(options));

        var fromTopic = fed.Rows().Select(row => topic.Read(new RawRecord(0, fed.CreateDecoder().ToJson(row.Record))));

        Assert.Equal("2026-04-13T10:14:00 5 / bad_time", Open(text, options).Summary());
        Assert.Equal("2026-04-13T10:14:00 5 / bad_time", string.Join(" / ", fromTopic));
    }

    [Fact]
    public void Rows_fed_to_a_topic_are_read_there_as_in_their_file()
    {
        var options = Options("oil.temp,on", key: "pump", time: "time");
        var stream = new MemoryStream(Encoding.UTF8.GetBytes(Export));
        var fed = EventFile.Open(stream, "test", [Options()], new FileDialect(), needsFeatures: false);
        var (feeder, topic) = (fed.CreateDecoder(), Topic(options));

        var fromTopic = fed.Rows().Select(row => topic.Read(new RawRecord(0, feeder.ToJson(row.Record))));

        const string Expected = "007 2026-04-03T10:00:00 1234.5 1 / 7 2026-04-13T10:00:00 0.1 0 / "
            + "NA 2026-04-14T10:00:00 -3 1 / not_a_number / missing_feature / bad_key / malformed";
        Assert.Equal(Expected, Open(Export, options).Summary());
        Assert.Equal(Expected, string.Join(" / ", fromTopic));
    }
}
