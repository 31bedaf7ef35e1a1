using System.Text;
using Ldof.Core;
using Ldof.Formats.Sources;
using static Ldof.Formats.Tests.Reading;
using static Ldof.Formats.Tests.Sources.Splitting;

namespace Ldof.Formats.Tests.Sources;

public sealed class MetricFormatTests
{
    [Theory]
    [InlineData("cpu,h=a user=2.5,n=-7i,u=8u 1773014400500000000", "2026-03-09T00:00:00.5 cpu_user h=a 2.5 / "
        + "2026-03-09T00:00:00.5 cpu_n h=a -7 / 2026-03-09T00:00:00.5 cpu_u h=a 8")]
    [InlineData("m value=1e3 1773014400\r\n# note\n\nm up=t,on=FALSE", "2026-03-09T00:00:00 m 1000 / m_up 1 / m_on 0")]
    [InlineData(@"a\ b\,c,k\=1=v\ 2,p=C:\x f\ g=1", @"a b,c_f g k=1=v 2,p=C:\x 1")]
    [InlineData("m s=\"a, b=\\\"\n 2\\\\\",x=1", "m_x 1")]
    [InlineData("net bytes_recv=5i,speed=9i\nmem total=8i", "net_bytes_recv 5 counter / net_speed 9 / mem_total 8")]
    [InlineData("m x=1\nm\nm x=2 noon\nm x=3", "m_x 1 / m_x 3 / malformed")]
    [InlineData("m x=one,y=2", "m_y 2 / malformed")]
    [InlineData("m s=\"open", "malformed")]
    public void Line_protocol(string record, string events) => Assert.Equal(events, Split("influx", record));

    [Theory]
    [InlineData(
        "# TYPE a counter\na{b=\"x\\\"\\\\}\",c=\"\",} 5 1773014400000", "2026-03-09T00:00:00 a b=x\"\\} 5 counter")]
    [InlineData("# TYPE a_total gauge\na_total 1\nb_total 2\nc NaN\nd +Inf", "a_total 1 / b_total 2 counter")]
    [InlineData("# TYPE a counter\na_total 1 # {id=\"7\"} 2\na_created 17e8\n# EOF", "a_total 1 counter")]
    [InlineData("# TYPE s summary\ns{quantile=\"0.5\"} 2\ns_count 3", "s quantile=0.5 2 / s_count 3 counter")]
    [InlineData(
        "# TYPE h histogram\nh_bucket{le=\"0.5\",a=\"b\"} 2\nh_bucket{le=\"+Inf\",a=\"b\"} 3\nh_sum 9\nh_count 3",
        "h_p90 a=b 3 histogram 0.5:2 / h_count 3 counter")]
    [InlineData("{\"a.b\", \"c d\"=\"e\"} 1", "a.b c d=e 1")]
    [InlineData("a{b=c} 1\na 2\na{", "a 2 / malformed")]
    [InlineData(
        """{"timestamp":"2026-03-09T00:00:00Z","value":"7","name":"a_total","labels":{"__name__":"a_total","b":"c"}}""",
        "2026-03-09T00:00:00 a_total b=c 7 counter")]
    [InlineData("""{"name":"a","value":"NaN","labels":{}}""", "")]
    [InlineData(
        """{"status":"success","data":{"result":[{"metric":{"b":"c"},"value":[1773014400.5,"2"]}]}}""",
        "2026-03-09T00:00:00.5 query b=c 2")]
    [InlineData("""{"status":"error","error":"bad query"}""", "malformed")]
    public void Prometheus(string record, string events) => Assert.Equal(events, Split("prometheus", record));

    [Theory]
    [InlineData("[1,null]", "disk_disk_ops_read host=a,plugin_instance=sda 1 derive")]
    [InlineData("[1]", "malformed")]
    [InlineData("[\"n/a\",1]", "malformed")]
    public void Collectd(string values, string events) => Assert.Equal(events, Split("collectd", $$"""
        [{"values":{{values}},"dstypes":["derive","gauge"],"dsnames":["read","write"],"time":1767225600.000,
        "host":"a","plugin":"disk","plugin_instance":"sda","type":"disk_ops","type_instance":""}]
        """));

    [Fact]
    public void The_series_of_several_answers_in_a_file_come_in_the_order_of_their_times()
    {
        static string Answer(string name, int second) => $$$"""
            {"status": "success", "data": {"resultType": "matrix", "result": [
              {"metric": {"__name__": "{{{name}}}"}, "values": [[{{{second}}}, "1"], [{{{second + 2}}}, "2"]]}]}}
            """;

        using var file = Open(Answer("a", 10) + Answer("b", 11), Metrics("prometheus"));

        Assert.Equal(["a|", "b|", "a|", "b|"], file.Rows().Select(row => row.Event.Key));
    }

    [Theory]
    [InlineData("collectd", "[RECORD,RECORD]")]
    [InlineData("collectd", "# exported\nRECORD\nRECORD")]
    [InlineData("prometheus", "[RECORD,\nRECORD]")]
    public void A_file_may_hold_its_records_in_a_list_or_under_a_comment(string format, string text)
    {
        var record = format == "collectd"
            ? """[{"values":[1],"dstypes":["gauge"],"dsnames":["value"],"time":1,"plugin":"a"}]"""
            : """{"name":"a","value":"1","labels":{},"timestamp":1}""";

        using var file = Open(text.Replace("RECORD", record), Metrics(format));

        Assert.Equal(["a|", "a|"], file.Rows().Select(row => row.Event.Key));
    }

    [Fact]
    public void A_type_holds_for_the_whole_of_a_long_family_in_a_file()
    {
        var lines = Enumerable.Range(0, 9000).Select(i => $"sent{{host=\"a\"}} {i} {1_773_014_400 + i}\n");

        using var file = Open("# TYPE sent counter\n" + string.Concat(lines), Metrics("prometheus"));

        Assert.All(file.Rows(), row => Assert.Contains("counter", Encoding.UTF8.GetString(row.Event.Origin.Record)));
    }

    [Fact]
    public void Labels_that_are_too_long_for_a_key_still_tell_series_apart()
    {
        var decoder = Topic(Metrics("influx"));
        string? KeyOf(string tags) => decoder.Read($"m,{tags} x=1 1773014400").Event.Key;
        var (a, b) = ($"a={new string('|', 900)}", $"b={new string('x', 2000)}");

        Assert.StartsWith("m_x|_more=", KeyOf($"{a},{b},h=1"));
        Assert.EndsWith(",h=1", KeyOf($"{a},{b},h=1"));
        Assert.Equal(KeyOf($"{a},{b},h=1"), KeyOf($"h=1,{b},{a}"));
        Assert.NotEqual(KeyOf($"{a},{b},h=1"), KeyOf($"{a},{b}y,h=1"));
    }

    [Fact]
    public void A_record_gives_a_bounded_number_of_events()
    {
        var record = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("m x=1\n", Limits.Elements + 1)));

        var events = new EventSplitter(Metrics("influx")).Split(new(0, record), out var rejection);

        Assert.Equal((Limits.Elements, RejectReason.TooLarge), (events.Count, rejection?.Reason));
    }

    [Fact]
    public void Detectors_of_one_worker_may_differ_in_their_format()
    {
        using var decoders = new Formats.Events.TopicDecoderFactory([Metrics("influx"), Options("a")], registry: null);

        var read = decoders.Create().ReadForEach(new(0, "{\"a\":1}"u8.ToArray()), detectors: 2);

        Assert.Equal(["malformed", "1"], read.Select(each => each.ToString()));
    }

    private static DetectorOptions Metrics(string format) => RecordFormats.Complete(new() { Format = format });
}
