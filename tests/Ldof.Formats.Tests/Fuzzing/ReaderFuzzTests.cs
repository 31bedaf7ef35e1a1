using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Registry;
using Ldof.Formats.Registry.Protobuf;
using Ldof.Formats.Tests.Registry;
using Ldof.Formats.Values;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Fuzzing;

/// <summary>Any bytes give a result or a clear rejection.</summary>
public class ReaderFuzzTests
{
    private const string Event = """{"k":"p\u00fc","t":"2026-03-09T10:14:33Z","a":1.5,"m":{"v":[1,"2",true]}}""";

    private static readonly Dictionary<string, string> NoImports = [];

    private static readonly FileDialect[] Dialects =
    [
        new(), new(), new(), new() { Header = "none" }, new() { Header = "2" }, new() { Delimiter = "space" },
        new() { Delimiter = ";", DecimalMark = "comma" }, new() { Encoding = "shift_jis" },
    ];

    [Fact]
    public void Files() => Damage.Try(
        Bytes(
            "k,t,a,b\np,2026-03-09 10:14:33,1.5,\"1,234.5\"\n\"q\n\"\"r\",1773051273,2,NA\np,9 Mar 2026,3,4\n",
            "Report\r\n\r\nk;t;a\r\n;;[°C]\r\np;13.04.2026 10:00;1.234,5\r\n# note\r\nq;14.04.2026 10:00;2\r\n",
            "k t a\n1 p 2026-03-09 10:00 1.5\n2 q 2026-03-09 10:01 2.5\n",
            "1\t2\n3\t4\n",
            $"{Event}\n{Event}\n{Event}\n",
            $"[\n{Event},\n{Event}]"),
        (input, random) =>
        {
            var options = random.Next(2) == 0 ? Options() : Options("a", key: "k", time: "t");
            var message = Damage.Refusal<LdofException>(() =>
            {
                using var file = Open(input, options, Dialects[random.Next(Dialects.Length)]);
                file.Rows().ForEach(row => AssertSound(file.CreateDecoder(), row));
            });

            Assert.DoesNotContain(message, char.IsControl);
        });

    [Fact]
    public void JSON_records()
    {
        var options = Options("a,m.v[*],m.v[0]", key: "k,@key", time: "t");
        var decoder = Topic(options);

        Damage.Try(Bytes(Event), (input, _) =>
        {
            var record = new RawRecord(0, input, Key: input[..Math.Min(4, input.Length)]);
            var decoded = decoder.Read(record);

            AssertSound(decoder, decoded);
            Assert.Equal(Topic(options).Read(record).ToString(), decoded.ToString());
        });
    }

    [Fact]
    public void Records_that_are_unnested_filtered_and_computed()
    {
        const string Batch = """
            {"t":1,"l":[{"key":"a","value":{"intValue":1}}],
             "d":"{\"r\":[{\"k\":{\"b\":[2]},\"f\":{\"x\":1.5,\"y\":2}},{\"k\":\"c\",\"f\":\"{\\\"x\\\":3}\"}]}"}
            """;
        var options = Options("d.r.f.*", key: "l,d.r.k", time: "t") with
        {
            Unnest = ["d.r"],
            Where = "d.r.k not like '%z_' and hour() < 23",
            Compute = ["y=log(d.r.f.x) / t", "z=rarity(l)"],
        };
        var decoder = Topic(options);

        Damage.Try(Bytes(Batch), (input, _) =>
        {
            using var read = new Observations(context: null, capacity: 1);
            decoder.Decode(new RawRecord(0, input), [read]);

            Assert.False(read.Events.IsEmpty);
            foreach (var each in read.Events)
            {
                Assert.Equal(each.Layout?.Count ?? 0, read.ValuesOf(each).ToArray().Count(double.IsFinite));
                Assert.DoesNotContain(each.Rejection?.Detail ?? "", char.IsControl);
            }

            Assert.Equal("a=1|b[0]=2", decoder.Read(Batch).Event.Key);
        });
    }

    [Theory]
    [InlineData("a,b,c", """{"k":"p","a":-10.5e-3, "A": 0,"B":true,"c":null}""")]
    [InlineData("a", """{"k":1,"a":0.1}""")]
    [InlineData("a,b", """{"a":1234567890123456,"b":-0.12345678901234567890e+01,"k":"room for a vector"}""")]
    [InlineData("m.a,m.n.b,m.c", """{"k":"a key of over 16 bytes","M": {"a":1,"c":4}, "m":{"n":{"b":2},"A":3}}""")]
    [InlineData("a,m.a", """{"x":[[], {}, [1,"2",{"a":false}]],"k":{"h":"p","i":[7]},"a":5,"m.a":6}""")]
    [InlineData("m.*", """{"k":"p","m":{"a":1,"b":2.5}}""")]
    [InlineData("v[1],s.a", """{"k":"p","s":"{}","v":[1,2]}""")]
    public void The_fast_path_for_plain_JSON_agrees_with_the_general_one(string features, string json)
    {
        var decoder = Topic(Options(features, key: "k") with { Missing = MissingPolicy.Zero });

        Damage.Try(Bytes(json), (input, _) =>
        {
            // The fast path gives up at a line end, which means nothing in JSON.
            var general = decoder.Read(new RawRecord(0, (byte[])[.. input, (byte)'\n']));

            Assert.Equal(general.ToString(), decoder.Read(new RawRecord(0, input)).ToString());
        });
    }

    [Fact]
    public void Avro_records()
    {
        using var registry = new LocalRegistry();
        var id = registry.Add("""
            {"type":"record","name":"R","fields":[
              {"name":"k","type":"string"},
              {"name":"a","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":2}},
              {"name":"t","type":{"type":"long","logicalType":"timestamp-micros"}},
              {"name":"e","type":{"type":"enum","name":"E","symbols":["x","y"]}},
              {"name":"m","type":{"type":"map","values":{"type":"array","items":["null","float","R"]}}}]}
            """);
        using var decoders = new TopicDecoderFactory([Options("a,m.v[*]", "k", "t")], new(registry.Url));
        var decoder = decoders.Create();
        var good = Convert.FromHexString("0270" + "0219" + "00" + "02" + "020276" + "02020000C03F00" + "00");
        Assert.Equal("p 1970-01-01T00:00:00 0.25 1.5", Read(good).ToString());

        Damage.Try([good], (input, _) => AssertSound(decoder, Read(input)));

        Decoded Read(byte[] payload) => decoder.Read(new RawRecord(0, LocalRegistry.Frame(id, payload)));
    }

    [Fact]
    public void Protobuf_records()
    {
        using var registry = new LocalRegistry();
        var id = ProtobufTests.AddReading(registry);
        var options = Options("temp,steps[*]", "pump", "at");
        using var decoders = new TopicDecoderFactory([options], new RegistryOptions(registry.Url));
        var decoder = decoders.Create();
        byte[] good = [0, .. ProtobufTests.Sample];
        byte[] nested = [0, 0x52, (byte)(0x80 | good.Length - 1), (byte)((good.Length - 1) >> 7), .. good[1..]];
        Assert.Equal("p7 2026-03-09T10:14:33 61.5 -1 300", Read(good).ToString());

        Damage.Try([good, nested], (input, _) => AssertSound(decoder, Read(input)));

        Decoded Read(byte[] payload) => decoder.Read(new RawRecord(0, LocalRegistry.Frame(id, payload)));
    }

    [Fact]
    public void Schema_ids_in_headers()
    {
        using var registry = new LocalRegistry();
        var header = registry.Header(ProtobufTests.AddReading(registry), 4, 0, 0);
        using var decoders = new TopicDecoderFactory([Options("a")], new RegistryOptions(registry.Url));
        var decoder = decoders.Create();
        Assert.Equal("7", Read(header).ToString());

        Damage.Try([header], (input, _) => AssertSound(decoder, Read(input)));

        Decoded Read(byte[] id) => decoder.Read(HeaderFrame.Wrap(new RawRecord(0, new byte[] { 8, 7 }), id));
    }

    [Fact]
    public void Protobuf_schemas() => Damage.Try(
        Bytes("""
            syntax = "proto2";
            message M {
              optional double a = 1 [default = 1.5];
              map<string, M> m = 2;
              oneof o { E e = 3; string s = 4; }
              repeated group G = 5 { required sint32 n = 6; }
              enum E { X = 0; }
            }
            """),
        (input, _) =>
        {
            ProtoFile? file = null;
            if (Record.Exception(() => file = ProtoParser.Parse(Encoding.UTF8.GetString(input), NoImports)) is null)
            {
                using var json = new Utf8JsonWriter(Stream.Null);
                var record = Convert.FromHexString("12050A016B1200" + "1800" + "2B30012C");
                Damage.Refusal<InvalidDataException>(
                    () => file!.Messages.Take(1).ToList().ForEach(each => new ProtoToJson().Write(json, each, record)));
            }
        });

    [Fact]
    public void Times()
    {
        TimeFormat[] formats = [.. new[] { null, "mdy", "ns", "excel", "%d/%m/%Y %H:%M" }.Select(TimeFormat.Named)];
        var last = DateTime.MaxValue.Ticks;

        Damage.Try(
            Bytes("9999-12-31T23:59:60.5-01:00", "1/1/0001 0:00 AM +01", "9 Mar 26 10:14", "1.5", "20260309T1014"),
            (input, _) => Assert.All(formats, format => Assert.InRange(format.Parse(input) ?? 0, 0, last)));
    }

    private static byte[][] Bytes(params string[] samples) => Array.ConvertAll(samples, Encoding.UTF8.GetBytes);

    private static void AssertSound(IRecordDecoder decoder, Decoded decoded)
    {
        Assert.NotEqual(decoded.Event.Layout is null, decoded.Event.Rejection is null);
        Assert.Equal(decoded.Event.Layout?.Count ?? 0, decoded.Values.Count(double.IsFinite));
        Assert.DoesNotContain(decoded.Event.Rejection?.Detail ?? "", char.IsControl);

        var json = decoder.ToJson(decoded.Record);
        Assert.True(Utf8.IsValid(json) && !json.AsSpan().ContainsAny("\r\n"u8));
        JsonDocument.Parse(json).Dispose();
    }
}
