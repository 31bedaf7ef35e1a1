using Ldof.Formats.Events;

namespace Ldof.Formats.Tests.Registry;

public sealed class ProtobufTests : RegistryTest
{
    private static readonly string Data = Path.Combine(AppContext.BaseDirectory, "Registry", "Data");

    internal static byte[] Sample => File.ReadAllBytes(Path.Combine(Data, "reading.bin"));

    [Fact]
    public void What_protoc_encodes_is_shown_as_plain_JSON()
    {
        var expected = """
            {"pump":"p7","at":"2026-03-09T10:14:33.25Z","temp":61.5,"motor":{"rpm":0.1,"state":"RUNNING"},
            "steps":[-1,300],"tags":{"x":2.5},"spares":{"-3":{"rpm":0,"state":"IDLE"}},"probe":"oil",
            "numbers":{"a":-1,"b":-9223372036854775808,"c":4294967295,"d":18446744073709551615,"e":-5,
            "f":4294967295,"g":18446744073709551615,"h":-2,"i":-3,"j":true},
            "took":-1.5,"load":0,"extra":{"v":[1,null,"s"]},"raw":"/w==","notes":["a",""]}
            """;

        Assert.Equal(expected.ReplaceLineEndings(""), Shown(AddReading(Server), "00" + Convert.ToHexString(Sample)));
    }

    [Theory]
    [InlineData("int32 a = 1; optional int32 b = 2; M c = 3;", "", """{"a":0}""")]
    [InlineData("optional int32 a = 1;", "0800", """{"a":0}""")]
    [InlineData("int32 a = 1; int32 b = 2;", "1002 0801 1003", """{"a":1,"b":3}""")]
    [InlineData("repeated int32 a = 1;", "0801 0A020203 0A00 0804", """{"a":[1,2,3,4]}""")]
    [InlineData("M m = 1; optional int32 a = 2; optional int32 b = 3;", "0A021001 0A021802", """{"m":{"a":1,"b":2}}""")]
    [InlineData("oneof o { int32 a = 1; int32 b = 2; }", "0801 1002 0803", """{"a":3}""")]
    [InlineData("int32 a = 1;", "1001 1A0100 250000803F 2B08012C 0807", """{"a":7}""")]
    [InlineData("E e = 1; enum E { X = 0; }", "0805", """{"e":5}""")]
    [InlineData("map<bool, int32> m = 1;", "0A00 0A0410020801", """{"m":{"false":0,"true":2}}""")]
    [InlineData("float a = 1;", "0D0000C07F", """{"a":"NaN"}""")]
    public void Fields_may_be_absent_repeated_unknown_or_out_of_order(string fields, string hex, string json) =>
        Assert.Equal(json, Shown(AddMessage(fields), "00" + hex));

    [Theory]
    [InlineData(
        """
        syntax = "proto2";
        message M {
          optional int32 a = 1;
          optional double b = 2 [default = -1.5];
          optional string c = 3 [default = "x"];
          optional group G = 4 { required int32 n = 5; }
          optional int32 h = 6 [default = 0x10];
        }
        """,
        "23 2807 24",
        """{"b":-1.5,"c":"x","g":{"n":7},"h":16}""")]
    [InlineData(
        """edition = "2023"; message M { int32 a = 1; int32 b = 2 [features.field_presence = IMPLICIT]; }""",
        "",
        """{"b":0}""")]
    [InlineData(
        """
        edition = "2023";
        option features.field_presence = IMPLICIT;
        message M { int32 a = 1; int32 b = 2 [features.field_presence = EXPLICIT]; }
        """,
        "",
        """{"a":0}""")]
    [InlineData(
        """
        syntax = "proto3";
        import "confluent/meta.proto";
        import "confluent/type/decimal.proto";
        message M {
          option (confluent.message_meta) = { doc: "A price" };
          confluent.type.Decimal a = 1 [(confluent.field_meta) = {
            params: [ { value: "8", key: "precision" }, { value: "2", key: "scale" } ],
            tags: [ "PII" ]
          }];
          int32 b = 2 [(confluent.field_meta).tags = "PII"];
        }
        """,
        "0A05 0A0119 1802",
        """{"a":0.25,"b":0}""")]
    public void Each_dialect_of_schema_is_read(string schema, string hex, string json) =>
        Assert.Equal(json, Shown(Server.Add(schema, "PROTOBUF"), "00" + hex));

    [Theory]
    [InlineData("google/type/decimal", "google.type.Decimal", "0A03312E35", """{"value":"1.5"}""")]
    [InlineData("google/type/interval", "google.type.Interval", "1202083C", """{"end_time":"1970-01-01T00:01:00Z"}""")]
    [InlineData("google/type/phone_number", "google.type.PhoneNumber", "0A0131", """{"e164_number":"1",""")]
    [InlineData("google/type/localized_text", "google.type.LocalizedText", "0A0161", """{"text":"a",""")]
    [InlineData("confluent/type/variant", "confluent.type.Variant", "120100", """{"metadata":"","value":"AA=="}""")]
    [InlineData("confluent/types/decimal", "confluent.type.Decimal", "0A01191802", "0.25")]
    [InlineData("google/type/money", "google.type.Money", "1007", """{"currency_code":"","units":7,""")]
    [InlineData("google/type/datetime", "google.type.DateTime", "0807", """{"year":7,""")]
    [InlineData("google/type/color", "google.type.Color", "", """{"red":0,""")]
    [InlineData("google/protobuf/api", "google.protobuf.Api", "", """{"name":"",""")]
    public void A_type_that_the_registry_knows_needs_no_reference(string file, string type, string hex, string json)
    {
        var schema = $$"""syntax = "proto3"; import "{{file}}.proto"; message M { {{type}} a = 1; }""";
        var id = Server.Add(schema, "PROTOBUF");

        Assert.StartsWith("{\"a\":" + json, Shown(id, $"00 0A{hex.Length / 2:X2}{hex}"));
    }

    [Theory]
    [InlineData("""import public "inner.proto";""", "02 02 0807", """{"b":7}""")]
    [InlineData("""import "google/type/date.proto"; import public "middle.proto";""", "00 0807", """{"a":7}""")]
    [InlineData("""import "middle.proto"; message M { B m = 1; }""", "00 0A020807", """{"m":{"b":7}}""")]
    [InlineData("""import public "google/type/fraction.proto";""", "00 0807", """{"numerator":7,"denominator":0}""")]
    public void A_public_import_passes_its_messages_on(string schema, string hex, string json)
    {
        const string Syntax = """syntax = "proto3"; """;
        const string Inner = "message A { int32 a = 1; } message B { int32 b = 1; }";
        var inner = Server.Add(Syntax + Inner, "PROTOBUF", subject: "i");
        var toInner = $$"""{"name":"inner.proto","subject":"i","version":{{inner}}}""";
        var middle = Server.Add(Syntax + """import public "inner.proto";""", "PROTOBUF", $"[{toInner}]", subject: "m");
        var toMiddle = $$"""{"name":"middle.proto","subject":"m","version":{{middle}}}""";

        Assert.Equal(json, Shown(Server.Add(Syntax + schema, "PROTOBUF", $"[{toInner},{toMiddle}]"), hex));
    }

    [Theory]
    [InlineData("00", """{"a":7}""")]
    [InlineData("02 00", """{"a":7}""")]
    [InlineData("04 02 00", """{"c":7}""")]
    [InlineData("04 04 02", """{"d":7}""")]
    [InlineData("02 06", "does not offer")]
    [InlineData("04 00 00", "does not offer")]
    [InlineData("01", "names no message")]
    public void Indexes_count_the_messages_that_the_text_declares(string indexes, string shown)
    {
        var schema = """
            syntax = "proto3";
            enum E { X = 0; }
            message A { int32 a = 1; }
            message B {
              map<string, int32> m = 1;
              message C { int32 c = 1; }
            }
            message Spelt {
              repeated NEntry n = 1;
              message NEntry { option map_entry = true; string key = 1; int32 value = 2; }
              message D { int32 d = 1; }
            }
            """;

        Assert.Contains(shown, Shown(Server.Add(schema, "PROTOBUF"), indexes + "0807"));
    }

    [Theory]
    [InlineData("string key = 1; int32 value = 2;")]
    [InlineData("optional string key = 1; optional int32 value = 2;")]
    public void A_map_that_the_registry_spells_out_is_still_a_map(string fields)
    {
        var id = AddMessage($$"""repeated NEntry n = 1; message NEntry { option map_entry = true; {{fields}} }""");

        Assert.Equal("""{"n":{"k":7}}""", Shown(id, "00 0A05 0A016B 1007"));
    }

    [Theory]
    [InlineData("0AFFFFFFFF0F", "ends too soon")]
    [InlineData("0AFFFFFFFFFFFFFFFFFF01", "ends too soon")]
    [InlineData("0801", "field 1 has another type")]
    [InlineData("1203000000", "ends too soon")]
    [InlineData("00", "no valid number")]
    [InlineData("1C", "no valid wire type")]
    public void What_a_record_claims_is_not_believed(string hex, string cause) =>
        Assert.Contains(cause, Shown(AddMessage("string a = 1; repeated float b = 2;"), "00" + hex));

    [Fact]
    public void A_record_is_bounded_in_depth_and_in_the_JSON_that_it_makes()
    {
        var id = AddMessage($"repeated M m = 1; int32 {new string('a', 200)} = 2;");
        byte[] deep = [];
        for (var i = 0; i < 60; i++)
        {
            deep = [0x0A, (byte)deep.Length, .. deep];
        }

        Assert.Equal(Rejections.TooDeep.Detail, Shown(id, "00" + Convert.ToHexString(deep)));
        Assert.Equal(Rejections.TooLarge.Detail, Shown(id, "00" + string.Concat(Enumerable.Repeat("0A00", 30_000))));
        Assert.Contains("groups are nested", Shown(id, "00" + string.Concat(Enumerable.Repeat("1B", 100_000))));
    }

    [Fact]
    public void A_schema_cannot_nest_without_end() => Assert.Contains(
        "nested more than", Shown(AddMessage(string.Concat(Enumerable.Repeat("message N {", 100_000))), "00"));

    internal static int AddReading(LocalRegistry registry)
    {
        var motor = registry.Add(File.ReadAllText(Path.Combine(Data, "motor.proto")), "PROTOBUF", subject: "motor");
        return registry.Add(
            File.ReadAllText(Path.Combine(Data, "reading.proto")),
            "PROTOBUF",
            $$"""[{"name":"motor.proto","subject":"motor","version":{{motor}}}]""");
    }

    private int AddMessage(string fields) =>
        Server.Add($$"""syntax = "proto3"; message M { {{fields}} }""", "PROTOBUF");
}
