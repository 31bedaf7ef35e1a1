using System.Text;
using Avro;
using Ldof.Core;
using Ldof.Formats.Events;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Registry;

public sealed class RegistryTests : RegistryTest
{
    [Fact]
    public async Task Avro_from_Confluents_serializer_is_read_like_JSON()
    {
        var schema = Record("""
            {"name":"pump","type":"string"},
            {"name":"at","type":{"type":"long","logicalType":"timestamp-millis"}},
            {"name":"temp","type":["null","float"]},
            {"name":"cost","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":3}},
            {"name":"v","type":{"type":"array","items":"long"}},
            {"name":"tags","type":{"type":"map","values":"double"}},
            {"name":"on","type":"boolean"},
            {"name":"raw","type":"bytes"}
            """);
        var time = new DateTime(2026, 3, 9, 10, 14, 33, DateTimeKind.Utc);
        var tags = new Dictionary<string, object> { ["x"] = 2.5 };
        var record = new RawRecord(0, await Server.SerializeAsync(
            schema, "p7", time, 0.1f, new AvroDecimal(-0.025m), new[] { -1L, 300 }, tags, true, new byte[] { 255 }));
        var decoder = Decoder(Options("temp,cost,v[*],tags.x,on", key: "pump", time: "at"));

        Assert.Equal("p7 2026-03-09T10:14:33 0.1 -0.025 -1 300 2.5 1", decoder.Read(record).ToString());
        Assert.Equal(
            """{"pump":"p7","at":"2026-03-09T10:14:33Z","temp":0.1,"cost":-0.025,"""
            + """ "v":[-1,300],"tags":{"x":2.5},"on":true,"raw":"/w=="}""".TrimStart(),
            Encoding.UTF8.GetString(decoder.ToJson(record)));
    }

    [Fact]
    public async Task Two_detectors_may_know_a_renamed_field_by_different_names()
    {
        var record = new RawRecord(
            0, await Server.SerializeAsync(Record("""{"name":"heat","aliases":["temp"],"type":"long"}"""), 3L));
        using var decoders = new TopicDecoderFactory([Options("temp"), Options("heat")], new(Server.Url));
        var decoder = decoders.Create();

        Assert.Equal(["3", "3"], decoder.ReadForEach(record, detectors: 2).Select(each => each.ToString()));
        Assert.Equal("""{"temp":3}""", Encoding.UTF8.GetString(decoder.ToJson(record, detector: 0)));
        Assert.Equal("""{"heat":3}""", Encoding.UTF8.GetString(decoder.ToJson(record, detector: 1)));
    }

    [Fact]
    public async Task Avro_is_filtered_unnested_and_keyed_by_a_map()
    {
        var schema = Record("""
            {"name":"labels","type":{"type":"map","values":"string"}},
            {"name":"samples","aliases":["v"],"type":{"type":"array","items":"long"}}
            """);
        var labels = new Dictionary<string, object> { ["job"] = "shop", ["code"] = "500" };
        var record = new RawRecord(0, await Server.SerializeAsync(schema, labels, new[] { 3L, 4 }));
        var options = Options(key: "labels") with { Unnest = ["v"], Where = "labels.code > 499", Compute = ["x=v*2"] };

        Assert.Equal("code=500,job=shop 6", Decoder(options).Read(record).ToString());
    }

    [Fact]
    public async Task A_topic_may_mix_schemas_as_they_evolve()
    {
        byte[][] records =
        [
            await Server.SerializeAsync(Record("""{"name":"temp","type":"int"}"""), 1),
            await Server.SerializeAsync(
                Record("""{"name":"note","type":"string"},{"name":"temp","type":"double"}"""), "", 2.5),
            await Server.SerializeAsync(Record("""{"name":"heat","aliases":["temp"],"type":"long"}"""), 3L),
            await Server.SerializeAsync(Record("""{"name":"temp","type":["null","int"]}"""), [null]),
            await Server.SerializeAsync(Record("""{"name":"temp","type":"double"}"""), double.NaN),
            LocalRegistry.Frame(Server.Add("{}", "JSON"), """{"temp":4}"""u8),
            [.. """{"temp":5}"""u8],
        ];

        Assert.Equal(
            ["1", "2.5", "3", "missing_feature", "not_a_number", "4", "5"],
            records.Select(record => Read(record, "temp").ToString()));
    }

    [Fact]
    public void A_schema_may_refer_to_another_and_have_logical_types_that_are_new()
    {
        var motor = Server.Add("""
            {"type":"record","name":"Motor","fields":[{"name":"rpm","type":{"type":"int","logicalType":"turns"}}]}
            """, subject: "m");
        var id = Server.Add(
            Record("""{"name":"motor","type":"Motor"}"""),
            references: $$"""[{"name":"Motor","subject":"m","version":{{motor}}}]""");

        Assert.Equal("7", Read(LocalRegistry.Frame(id, [14]), "motor.rpm").ToString());
    }

    [Theory]
    [InlineData("\"string\"", "FEFFFFFF0F", "malformed")]
    [InlineData("\"int\"", "0202", "malformed")]
    [InlineData("[\"null\",\"int\"]", "08", "malformed")]
    [InlineData("{\"type\":\"array\",\"items\":\"null\"}", "FEFFFFFFFFFFFFFF7F", "too_large")]
    public void Lengths_and_choices_that_a_record_claims_are_not_believed(string schema, string hex, string code) =>
        Assert.Equal(
            code, Read(LocalRegistry.Frame(Server.Add(schema), Convert.FromHexString(hex)), "value").ToString());

    [Fact]
    public void A_record_cannot_recurse_without_end()
    {
        var id = Server.Add(Record("""{"name":"next","type":["null","R"]}"""));

        Assert.Equal(
            "too_large", Read(LocalRegistry.Frame(id, [.. Enumerable.Repeat((byte)2, 100_000)]), "a").ToString());
    }

    [Fact]
    public void A_schema_that_is_unknown_or_unreadable_rejects_its_records()
    {
        string Detail(int id) => Read(LocalRegistry.Frame(id, [2]), "value").Event.Rejection!.Detail;

        Assert.Contains("no schema 99", Detail(99));
        Assert.Contains("'XML'. Only Avro", Detail(Server.Add("<a/>", "XML")));
        Assert.Contains("not valid Protobuf", Detail(Server.Add("message M { Absent a = 1; }", "PROTOBUF")));
        Assert.Contains("not valid Protobuf", Detail(Server.Add("message M { optional int32 = 1; }", "PROTOBUF")));
        Assert.Contains("not valid Avro", Detail(Server.Add("{oops")));
    }

    [Fact]
    public void AServer_that_is_down_is_waited_for_and_known_schemas_need_none()
    {
        var record = new RawRecord(0, LocalRegistry.Frame(Server.Add("\"int\""), [2]));
        var decoder = Decoder(Options("value"));

        Server.IsDown = true;
        Assert.Throws<RegistryUnavailableException>(() => decoder.Read(record));
        Server.IsDown = false;
        Assert.Equal("1", decoder.Read(record).ToString());
        Server.IsDown = true;
        Assert.Equal("1", decoder.Read(record).ToString());
    }

    [Fact]
    public void A_wrong_path_is_no_reason_to_reject_records() => Assert.Throws<RegistryUnavailableException>(
        () => Read(LocalRegistry.Frame(1, [2]), "value", new RegistryOptions($"{Server.Url}/wrong")));

    [Fact]
    public void Credentials_come_from_the_option_or_the_URL_and_are_never_shown()
    {
        var record = LocalRegistry.Frame(Server.Add("\"int\""), [2]);
        Server.Credentials = "ann:s3:cr/t";
        var inUrl = new RegistryOptions(Server.Url.Replace("//", "//ann:s3%3Acr%2Ft@"));
        var wrong = new RegistryOptions(Server.Url, "ann:s3wrong");
        var unescaped = new RegistryOptions("http://ann:123/s3@127.0.0.1");

        Assert.Equal("1", Read(record, "value", new RegistryOptions(Server.Url, "ann:s3:cr/t")).ToString());
        Assert.Equal("1", Read(record, "value", inUrl).ToString());
        var refusal = Assert.Throws<RegistryUnavailableException>(() => Read(record, "value", wrong)).Message;
        var misuse = Assert.Throws<UsageException>(() => Decoder(Options("value"), unescaped)).Message;
        Assert.Contains("--schema-registry-auth", refusal);
        Assert.DoesNotContain("s3", $"{refusal} {misuse} {inUrl} {wrong} {unescaped}");
    }
}
