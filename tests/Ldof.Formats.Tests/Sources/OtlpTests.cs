using System.Text;
using Ldof.Formats.Sources;
using Ldof.Formats.Values;
using static Ldof.Formats.Tests.Sources.Splitting;

namespace Ldof.Formats.Tests.Sources;

public sealed class OtlpTests
{
    /// <summary>Ten seconds up to the record's timestamp.</summary>
    private const string Times = """ "startTimeUnixNano":"1767225590000000000","timeUnixNano":"1767225600000000000" """;

    internal static string Request(string kind, string settings, string point) => $$$"""
        {"resourceMetrics":[{"resource":{"attributes":[{"key":"h","value":{"intValue":"7"}},
        {"key":"os.type","value":{"stringValue":"linux"}}]},"scopeMetrics":[{"metrics":[
        {"{{{kind}}}":{"dataPoints":[{ {{{Times}}},{{{point.Replace('\'', '"')}}} }]{{{settings.Replace('\'', '"')}}} },
        "name":"m"}]}]}]}
        """;

    internal static byte[] Protobuf(string json) =>
        [.. OtlpJson.ToProtobuf(Encoding.UTF8.GetBytes(json), new ByteBuffer())];

    [Theory]
    [InlineData("gauge", "", "'asDouble':0.5,'attributes':[{'key':'a','value':{'intValue':-1}}]", "m h=7,a=-1 0.5")]
    [InlineData("gauge", "", "'asInt':'0','flags':1", "")]
    [InlineData("gauge", "", "'asDouble':'NaN'", "")]
    [InlineData("gauge", "", "'asInt':'n/a'", "malformed")]
    [InlineData("sum", ",'aggregationTemporality':2,'isMonotonic':true", "'asInt':'50'", "m h=7 50 counter")]
    [InlineData("sum", ",'aggregationTemporality':2", "'asInt':-50", "m h=7 -50")]
    [InlineData("sum", ",'aggregationTemporality':'AGGREGATION_TEMPORALITY_DELTA'", "'asInt':'50'", "m h=7 5")]
    [InlineData(
        "histogram", ",'aggregationTemporality':1", "'count':'10','bucketCounts':['8','2','0'],'explicitBounds':[1,2]",
        "m_count h=7 1 / m_p90 h=7 1.5")]
    [InlineData(
        "histogram", ",'aggregationTemporality':2", "'count':'10','bucketCounts':[8,1,1],'explicitBounds':[1,2]",
        "m_count h=7 10 counter / m_p90 h=7 10 histogram 1:8 2:9")]
    [InlineData(
        "exponentialHistogram", ",'aggregationTemporality':2",
        "'count':'4','scale':-1,'zeroCount':'1','positive':{'offset':-1,'bucketCounts':['1','2']}",
        "m_count h=7 4 counter / m_p90 h=7 4 histogram 0:1 0.25:1 1:2 4:4")]
    [InlineData(
        "summary", "", "'count':'3','quantileValues':[{'quantile':0.99,'value':8}]",
        "m_count h=7 3 counter / m_p99 h=7 8")]
    public void A_metric_gives_its_rate_or_its_level(string kind, string settings, string point, string events) =>
        Assert.Equal(events, Split("otlp", Request(kind, settings, point)));

    [Fact]
    public void A_log_record_gives_its_service_severity_and_message() => Assert.Equal(
        "2026-03-09T00:00:00 shop service.name=shop error no disk a, 2",
        Split("otlp", """
            {"resourceLogs":[{"resource":{"attributes":[{"key":"service.name","value":{"stringValue":"shop"}}]},
            "scopeLogs":[{"logRecords":[{"observedTimeUnixNano":"1773014400000000000","severityNumber":18,
            "body":{"stringValue":"no disk"},"attributes":[
            {"key":"k","value":{"arrayValue":{"values":[{"stringValue":"a"},{"doubleValue":2}]}}}]}]}]}]}
            """));

    [Theory]
    [InlineData("""{"resourceSpans":[]}""")]
    [InlineData("cpu x=1")]
    public void Anything_else_is_rejected(string record) => Assert.Equal("malformed", Split("otlp", record));

    [Fact]
    public void A_file_may_hold_requests_of_Protobuf_each_after_its_length()
    {
        var request = Protobuf(Request("gauge", "", "'asDouble':0.5"));
        byte[] framed = [0, 0, 0, (byte)request.Length, .. request];

        using var file = Reading.Open([.. framed, .. framed], RecordFormats.Complete(new() { Format = "otlp" }));

        Assert.Equal(["m|h=7", "m|h=7"], file.Rows().Select(row => row.Event.Key));
    }
}
