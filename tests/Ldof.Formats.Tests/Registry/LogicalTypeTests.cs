namespace Ldof.Formats.Tests.Registry;

public sealed class LogicalTypeTests : RegistryTest
{
    private const string Money =
        """{"type":"fixed","name":"Money","size":2,"logicalType":"decimal","precision":4,"scale":2}""";

    [Theory]
    [InlineData("""{"type":"bytes","logicalType":"decimal"}""", "0219", "\"GQ==\"")]
    [InlineData("""{"type":"bytes","logicalType":"decimal","precision":1,"scale":2}""", "0219", "\"GQ==\"")]
    [InlineData("""{"type":"bytes","logicalType":"decimal","precision":4,"scale":-1}""", "0219", "\"GQ==\"")]
    [InlineData("""{"type":"bytes","logicalType":"decimal","precision":"many"}""", "0219", "\"GQ==\"")]
    [InlineData("""{"type":"double","logicalType":"decimal","precision":4}""", "000000000000F83F", "1.5")]
    [InlineData("""{"type":"string","logicalType":"date"}""", "0278", "\"x\"")]
    [InlineData("""{"type":"long","logicalType":"date"}""", "02", "1")]
    [InlineData("""{"type":"int","logicalType":"timestamp-millis"}""", "02", "1")]
    [InlineData("""{"type":"long","logicalType":"time-millis"}""", "02", "1")]
    [InlineData("""{"type":"int","logicalType":7}""", "02", "1")]
    [InlineData("""{"type":"int","logicalType":null}""", "02", "1")]
    [InlineData("""{"type":"fixed","name":"F","size":1,"logicalType":"uuid"}""", "19", "\"GQ==\"")]
    [InlineData("""{"type":"enum","name":"E","symbols":["x"],"logicalType":"date"}""", "00", "\"x\"")]
    [InlineData("""{"type":"record","name":"Q","fields":[],"logicalType":"variant"}""", "", "{}")]
    [InlineData("""{"type":"array","items":"int","logicalType":"map"}""", "020200", "[1]")]
    public void One_that_cannot_be_used_is_read_as_its_base_type(string type, string hex, string json) =>
        Assert.Equal($$"""{"a":{{json}}}""", Shown(Server.Add(Record($$"""{"name":"a","type":{{type}}}""")), hex));

    [Theory]
    [InlineData("""{"type":"bytes","logicalType":"decimal","precision":4}""", "0219", "25")]
    [InlineData("""{"type":"int","logicalType":"date"}""", "02", "\"1970-01-02T00:00:00Z\"")]
    [InlineData("""{"type":"long","logicalType":"timestamp-nanos"}""", "C801", "\"1970-01-01T00:00:00.0000001Z\"")]
    [InlineData(
        """{"type":"fixed","name":"Id","size":16,"logicalType":"uuid"}""",
        "00112233445566778899AABBCCDDEEFF",
        "\"00112233-4455-6677-8899-aabbccddeeff\"")]
    [InlineData(
        """{"type":{"type":"fixed","name":"F","size":1},"logicalType":"decimal","precision":2,"scale":1}""",
        "19",
        "2.5")]
    public void One_that_can_is_shown_by_its_meaning(string type, string hex, string json) =>
        Assert.Equal($$"""{"a":{{json}}}""", Shown(Server.Add(Record($$"""{"name":"a","type":{{type}}}""")), hex));

    [Fact]
    public void A_named_decimal_keeps_its_type_wherever_it_is_used()
    {
        var again = """{"name":"b","type":["null","Money"]},{"name":"c","type":{"type":"Money"}}""";
        var inline = Server.Add(Record($$"""{"name":"a","type":{{Money}}},{{again}}"""));
        var money = Server.Add(Money, subject: "m");
        var referring = Server.Add(
            Record(again), references: $$"""[{"name":"Money","subject":"m","version":{{money}}}]""");

        Assert.Equal("""{"a":0.25,"b":-0.01,"c":2.56}""", Shown(inline, "0019 02FFFF 0100"));
        Assert.Equal("""{"b":-0.01,"c":2.56}""", Shown(referring, "02FFFF 0100"));
    }

    [Fact]
    public void A_plain_named_type_may_be_given_one_where_it_is_used()
    {
        var id = Server.Add(Record("""
            {"name":"a","type":{"type":"fixed","name":"F","size":1}},
            {"name":"b","type":{"type":"F","logicalType":"decimal","precision":2,"scale":1}}
            """));

        Assert.Equal("""{"a":"GQ==","b":2.5}""", Shown(id, "19 19"));
    }
}
