using System.Text;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Json;

public class JsonDecoderTests
{
    [Theory]
    [InlineData("b,a", """{"a":1,"z":[{"b":9}],"b":-2.5e1}""", "-25 1")]
    [InlineData("motor.rpm", """{"rpm":9,"motor":{"rpm":1490}}""", "1490")]
    [InlineData("motor.rpm", """{"motor.rpm":1490}""", "1490")]
    [InlineData("a.b.c", """{"a":{"b.c":3}}""", "3")]
    [InlineData("oil temp [C],v[0]", """{"oil temp [C]":4,"v[0]":5}""", "4 5")]
    [InlineData("v[2],v[0].x", """{"v":[{"x":1},2,3]}""", "3 1")]
    [InlineData("v[*],t", """{"t":9,"v":[1,"2",true]}""", "1 2 1 9")]
    [InlineData("v[*].x,v[*].y,v[1].y", """{"v":[{"x":1,"y":2},{"y":4,"x":3}]}""", "1 3 2 4 4")]
    [InlineData("m[1][*]", """{"m":[[1,2],[3,4]]}""", "3 4")]
    [InlineData("a,b,c", """{"a":" 1.5 ","b":true,"c":"FALSE"}""", "1.5 1 0")]
    [InlineData("value", " 42.5\n", "42.5")]
    [InlineData("value[*]", "[1,2]", "1 2")]
    [InlineData("[1]", "[1,2]", "2")]
    [InlineData("größe", """{"GR\u00d6\u00dfE":2}""", "2")]
    [InlineData("t", """{"t":1,"T":2}""", "1")]
    [InlineData("t,T", """{"T":2,"t":1}""", "1 2")]
    [InlineData("v[*]", """{"v":[1,2,3],"v":[4]}""", "4")]
    [InlineData("a", "\ufeff{\"a\":1}", "1")]
    public void Features_are_found_however_they_are_nested_or_written(string features, string json, string expected) =>
        Assert.Equal(expected, Topic(Options(features)).Read(json).ToString());

    [Theory]
    [InlineData("temp", """{"temp":"NaN"}""", "not_a_number", "'temp' is 'NaN'")]
    [InlineData("temp", """{"temp":"Infinity"}""", "not_a_number", "'Infinity'")]
    [InlineData("temp", """{"temp":1e999}""", "not_a_number", "'1e999'")]
    [InlineData("temp", """{"temp":"1,5"}""", "not_a_number", "'1,5'")]
    [InlineData("temp", """{"temp":[1]}""", "not_a_number", "'temp[*]'")]
    [InlineData("temp", """{"temp":null}""", "missing_feature", "--missing")]
    [InlineData("tmep", """{"temp":1}""", "missing_feature", "Did you mean 'temp'?")]
    [InlineData("rpm", """{"motor":{"rpm":1}}""", "missing_feature", "Did you mean 'motor.rpm'?")]
    [InlineData("v[*]", """{"v":[1,null]}""", "missing_feature", "'v[1]' is null")]
    [InlineData("v[*]", """{"v":[]}""", "wrong_length", "empty array")]
    [InlineData("temp", """{"temp":NaN}""", "malformed", "no NaN")]
    [InlineData("temp", """{"temp":1""", "malformed", "ends too soon")]
    [InlineData("temp", """{"temp":1} x""", "malformed", "from 'x' on")]
    [InlineData("temp", "", "malformed", "empty")]
    [InlineData("temp", "42", "malformed", "--features value")]
    [InlineData("temp", "\0\0\0\0\u0007abc", "malformed", "--schema-registry")]
    public void A_rejection_names_its_cause(string features, string json, string code, string detail)
    {
        var decoded = Topic(Options(features)).Read(json);

        Assert.Equal(code, decoded.ToString());
        Assert.Contains(detail, decoded.Event.Rejection!.Detail);
        Assert.Empty(decoded.Values);
    }

    [Fact]
    public void A_missing_feature_can_be_zero_or_left_to_be_filled()
    {
        const string Json = """{"a":null,"c":3}""";

        Assert.Equal("0 0 3", Topic(Options("a,b,c") with { Missing = MissingPolicy.Zero }).Read(Json).ToString());
        Assert.Equal(
            "NaN NaN 3", Topic(Options("a,b,c") with { Missing = MissingPolicy.Previous }).Read(Json).ToString());
    }

    [Fact]
    public void A_tombstone_is_neither_an_event_nor_a_rejection() =>
        Assert.Equal(default, Topic(Options("a")).Read(new RawRecord(0, default)).Event);

    [Fact]
    public void Records_past_a_limit_are_too_large()
    {
        var decoder = Topic(Options("v[*]"));
        string[] records =
        [
            $$"""{"v":[1],"pad":"{{new string('x', Limits.RecordBytes)}}"}""",
            $$"""{"v":[1],"deep":{{new string('[', Limits.Nesting)}}{{new string(']', Limits.Nesting)}}}""",
            $$"""{"v":[{{string.Join(',', Enumerable.Repeat(1, Limits.Features + 1))}}]}""",
        ];

        Assert.All(records, record => Assert.Equal("too_large", decoder.Read(record).ToString()));
    }

    [Fact]
    public void Arrays_of_one_length_share_a_layout_that_names_their_elements()
    {
        var decoder = Topic(Options("t,v[*]"));
        var first = decoder.Read("""{"t":0,"v":[1,2]}""").Event.Layout!;

        Assert.Equal(["t", "v[0]", "v[1]"], first.Names);
        Assert.Equal(2, decoder.Read("""{"t":0,"v":[1]}""").Event.Layout!.Count);
        Assert.Same(first, decoder.Read("""{"t":0,"v":[3,4]}""").Event.Layout);
    }

    [Fact]
    public void The_records_timestamp_serves_where_no_time_field_is_named()
    {
        var record = new RawRecord(0, """{"a":1,"t":0}"""u8.ToArray(), Timestamp: 1773051273000);

        Assert.Equal("2026-03-09T10:14:33 1", Topic(Options("a")).Read(record).ToString());
        Assert.Equal("1970-01-01T00:00:00 1", Topic(Options("a", time: "t")).Read(record).ToString());
    }

    [Theory]
    [InlineData("{\n \"a b\": 1.50,\r\n \"c\": \"x \\\" y\\\\\" }", """{"a b":1.50,"c":"x \" y\\"}""")]
    [InlineData("not\njson", "\"not\\njson\"")]
    public void A_record_becomes_one_line_of_JSON(string text, string expected) => Assert.Equal(
        expected, Encoding.UTF8.GetString(Topic(Options("a")).ToJson(new RawRecord(0, Encoding.UTF8.GetBytes(text)))));

    [Theory]
    [InlineData("a,a", "", "twice")]
    [InlineData("a[*][*]", "", "one array only")]
    [InlineData("a", "k[*]", "needs one value")]
    public void Fields_that_cannot_work_are_refused_at_once(string features, string key, string message) =>
        Assert.Contains(message, Assert.Throws<UsageException>(() => Topic(Options(features, key))).Message);

    [Fact]
    public void Decoding_an_ordinary_event_allocates_nothing()
    {
        var decoder = Topic(Options("a,m.v[*]", key: "k", time: "t"));
        var record = new RawRecord(0, """{"k":"p7","t":"2026-03-09T10:14:33Z","a":1.5,"m":{"v":[1,2]}}"""u8.ToArray());
        using var read = new Observations(context: null, capacity: 8);
        decoder.Decode(record, [read]);

        var before = GC.GetAllocatedBytesForCurrentThread();
        decoder.Decode(record, [read]);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
