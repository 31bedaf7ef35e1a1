using Ldof.Core;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Json;

public class JsonFileTests
{
    [Theory]
    [InlineData("{\"a\":1.5}\n{\"a\":2}\n")]
    [InlineData("\ufeff\r\n{\"a\":1.5}\r\n\r\n{\"a\":2}")]
    [InlineData("// exported today\n{\"a\":1.5}\n{\"a\":2}\n")]
    [InlineData("""[{"a":1.5,"s":"]},\""},{"a":2}]""")]
    [InlineData("```json\n[\n  {\"a\": 1.5},\n  {\"a\": 2}\n]\n```\n")]
    [InlineData("{\n  \"a\": 1.5\n}\n{\n  \"a\": 2\n}\n")]
    [InlineData("[1.5, 2]")]
    [InlineData("[1.5]\n[2]\n")]
    [InlineData("[[1.5],\n[2]]")]
    public void Every_layout_of_JSON_gives_the_same_events(string text) =>
        Assert.Equal("1.5 / 2", Open(text).Summary());

    [Fact]
    public void A_broken_line_costs_only_itself()
    {
        var rows = Open("{\"a\":\n{\"a\":1}\n\noops\n{\"a\":2}\n{\"a\":4}\n").Rows();

        Assert.Equal("malformed / 1 / malformed / 2 / 4", string.Join(" / ", rows));
        Assert.Equal([1, 2, 4, 5, 6], rows.Select(row => row.Record.Line));
    }

    [Fact]
    public void A_key_part_that_no_event_has_is_left_out_only_beside_a_list_of_pairs()
    {
        const string Line = """{"a":1,"host":"h","tags":[{"key":"zone","value":"west"}]}""", Json = $"{Line}\n{Line}";
        var file = Open(Json, Options("a", key: "tags,labels"));

        Assert.Contains("The first events have no 'labels', so their keys leave it out.", file.Notes);
        Assert.Equal("zone=west|", file.Rows()[0].Event.Key);
        Assert.Contains(
            "--key names 'labels'",
            Assert.Throws<UsageException>(() => Open(Json, Options("a", "host,labels"))).Message);
    }

    [Fact]
    public void An_array_that_is_cut_short_is_an_error() =>
        Assert.Contains("cut short", Assert.Throws<LdofException>(() => Open("""[{"a":1},{"a":5},""").Rows()).Message);

    [Fact]
    public void An_element_that_is_too_large_does_not_hide_the_next() => Assert.Equal(
        "1 / too_large / 5",
        Open($$"""[{"a":1},{"a":2,"s":"{{new string('}', 3 * Limits.RecordBytes)}}"},{"a":5}]""").Summary());

    [Fact]
    public void Nested_numbers_and_arrays_are_chosen_as_features()
    {
        var file = Open("""
            {"id":7,"motor":{"rpm":1490,"name":"m"},"v":[1,2],"on":true}
            {"id":9,"motor":{"rpm":"1502","name":"m"},"v":[3,4],"on":false}
            """);

        Assert.Equal(["motor.rpm", "v[*]"], file.Features[0]);
        Assert.Equal("1490 1 2 / 1502 3 4", file.Summary());
    }

    [Fact]
    public void A_misspelt_feature_suggests_the_nearest_name() => Assert.Contains(
        "Did you mean 'motor.rpm'?",
        Assert.Throws<UsageException>(() => Open("""{"motor":{"rpm":1}}""", Options("motor.rmp"))).Message);

    [Theory]
    [InlineData("""{"data":[{"a":1},{"a":2}]}""")]
    [InlineData("""{"a":{"0":1,"1":2}}""")]
    public void A_table_inside_one_object_is_not_taken_for_one_event(string text) =>
        Assert.Contains("not a list of events", Failure(text));
}
