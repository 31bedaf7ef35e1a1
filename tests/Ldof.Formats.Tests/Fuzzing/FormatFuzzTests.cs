using System.Text;
using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Sources;
using Ldof.Formats.Tests.Sources;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Fuzzing;

/// <summary>Any bytes give events or a clear rejection, in every format, as a record and as a file.</summary>
public sealed class FormatFuzzTests
{
    private static readonly string[] Otlp =
    [
        OtlpTests.Request("sum", ",'aggregationTemporality':1", "'asInt':'50'"),
        OtlpTests.Request(
            "histogram", ",'aggregationTemporality':2", "'count':2,'bucketCounts':[1,1],'explicitBounds':[1]"),
        OtlpTests.Request(
            "exponentialHistogram", ",'aggregationTemporality':1", "'count':2,'positive':{'bucketCounts':[2]}"),
        OtlpTests.Request("summary", "", "'quantileValues':[{'quantile':0.5,'value':8}]"),
        """{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"body":{"kvlistValue":{"values":[{"key":"a"}]}}}]}]}]}""",
    ];

    private static readonly Dictionary<string, string[]> Samples = new()
    {
        ["influx"] = ["a\\ b,t=v x=1.5,n=2i,s=\"q\\\"\",b=t 1773014400000000000\nnet in=1u\n"],
        ["otlp"] = Otlp,
        ["collectd"] =
            ["""[{"values":[1.5],"dstypes":["derive"],"dsnames":["v"],"time":1.5,"host":"a","plugin":"p"}]"""],
        ["prometheus"] =
        [
            "# TYPE h histogram\nh_bucket{a=\"\\n\",le=\"1\"} 2 1773014400000\nh_bucket{le=\"+Inf\"} 3\nh_count 3\n",
            """{"data":{"resultType":"matrix","result":[{"metric":{"a":"b"},"values":[[1,"2"]]}]}}""",
            """{"timestamp":"2026-03-09T00:00:00Z","value":"7","name":"a","labels":{"__name__":"a_total"}}""",
        ],
        ["text"] =
        [
            "<27>1 2026-03-09T01:00:00Z a app 7 - [x k=\"]\"] text", "<4>Feb 29 23:59:58 a b[1]: c",
            "a=1 t=2 c=\"d\\\"\"",
            "::1 - - [09/Mar/2026:01:00:00 +0100] \"GET /a?b HTTP/1.1\" 503 1 \"-\" \"c\"",
            "2026-03-09 00:00:00 INFO a b",
        ],
    };

    public static TheoryData<string> Names => [.. Samples.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Records(string format)
    {
        var decoder = Topic(OptionsFor(format));

        Damage.Try(SamplesOf(format), (input, _) => AssertSound(decoder, new RawRecord(0, input, Timestamp: 1)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Files(string format) => Damage.Try(SamplesOf(format), (input, random) =>
    {
        var message = Damage.Refusal<LdofException>(() =>
        {
            using var file = random.Next(2) == 0
                ? Open(input, OptionsFor(format))
                : EventFile.Open(new MemoryStream(input), "a", [new()], new() { IsExplored = true }, false);
            file.Rows();
        });

        Assert.DoesNotContain(message, char.IsControl);
    });

    [Fact]
    public void Decimals_of_Kafka_Connect()
    {
        var record = """
            {"schema":{"fields":[{"field":"a","name":"org.apache.kafka.connect.data.Decimal",
            "parameters":{"scale":"2"}},
            {"field":"b","items":{"name":"io.debezium.data.VariableScaleDecimal"}}]},
            "payload":{"a":"+y4=","b":[{"scale":1,"value":"GQ=="}]}}
            """;
        var decoder = Topic(Options("payload.a,payload.b[0]"));
        Assert.Equal("-12.34 2.5", decoder.Read(record).ToString());
        Assert.Contains("decimal.handling.mode", decoder.Read("""{"payload":{"a":"+y4="}}""").Event.Rejection?.Detail);

        Damage.Try([Encoding.UTF8.GetBytes(record)], (input, _) => decoder.Read(new RawRecord(0, input)));
    }

    private static DetectorOptions OptionsFor(string format) => RecordFormats.Complete(
        new() { Format = format, Compute = format == RecordFormats.Text ? ["a=rarity(pattern(message))"] : [] });

    private static byte[][] SamplesOf(string format) =>
        [.. Samples[format].Select(Encoding.UTF8.GetBytes), .. format == "otlp" ? Otlp.Select(OtlpTests.Protobuf) : []];

    private static void AssertSound(IRecordDecoder decoder, RawRecord record)
    {
        using var read = new Observations(context: null, capacity: 1);
        decoder.Decode(record, [read]);

        Assert.False(read.Events.IsEmpty);
        foreach (var each in read.Events)
        {
            Assert.DoesNotContain(each.Rejection?.Detail ?? "", char.IsControl);
            Assert.DoesNotContain("not JSON", each.Rejection?.Detail ?? "");
            if (each.Layout is not null)
            {
                Assert.All(read.ValuesOf(each).ToArray(), value => Assert.True(double.IsFinite(value)));
                JsonDocument.Parse(decoder.ToJson(record with { Value = each.Origin.Record })).Dispose();
            }
        }
    }
}
