using System.Text;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Events;

/// <summary>Records that are not yet the events to watch.</summary>
public sealed class ShapingTests
{
    [Theory]
    [InlineData("""{"name":"cpu","a":6,"b":"4"}""", "6 1.5")]
    [InlineData("""{"NAME":"c\u0070u","a":true,"b":" 2 "}""", "1 0.5")]
    [InlineData("""{"name":"mem"}""", "filtered")]
    [InlineData("""{"a":6,"b":4}""", "filtered")]
    [InlineData("""{"name":"cpu","a":6,"b":0}""", "bad_arithmetic")]
    [InlineData("""{"name":"cpu","a":6,"b":"-"}""", "missing_feature")]
    [InlineData("""{"name":"cpu","a":6,"b":[1]}""", "not_a_number")]
    [InlineData("""{"name":"cpu","a":6,"b":1e999}""", "not_a_number")]
    [InlineData("""{"name":"mem",""", "malformed")]
    public void A_filter_comes_before_features(string json, string expected) =>
        Assert.Equal(expected, Events(Options("a") with { Where = "name = 'cpu'", Compute = ["r=a / b"] }, json));

    [Fact]
    public void An_expression_sees_the_record_key_and_whole_objects()
    {
        var decoder = Topic(Options("a") with { Where = "@key like 'web-%' and after is not null" });

        Assert.Equal("1", decoder.Read("""{"a":1,"after":{}}""", [.. "web-1"u8]).ToString());
        Assert.Equal("filtered", decoder.Read("""{"a":1,"after":null}""", [.. "web-1"u8]).ToString());
        Assert.Equal("filtered", decoder.Read("""{"a":1,"after":{}}""").ToString());
    }

    [Fact]
    public void A_misspelt_field_of_an_expression_gets_a_suggestion()
    {
        var options = Options() with { Compute = ["rps=rate(reqests)"] };

        Assert.Contains("Did you mean 'requests'?", Topic(options).Read("""{"requests":1}""").Event.Rejection!.Detail);
        Assert.All(["requests\n1\n", """{"requests":1}"""], file => Assert.Contains(
            "--compute names 'reqests', which it does not have. Did you mean 'requests'?",
            Assert.Throws<UsageException>(() => Open(file, options)).Message));
    }

    [Fact]
    public void Peers_that_name_no_field_may_be_a_misspelt_all()
    {
        const string Json = """{"a":1,"host":"h"}""";
        var options = Options("a") with { KeyFields = ["host"], Peers = "al" };

        Assert.Contains("Did you mean 'all'?", Topic(options).Read(Json).Event.Rejection!.Detail);
        Assert.All(["a,host\n1,h\n", Json], file =>
            Assert.Contains("Did you mean 'all'?", Assert.Throws<UsageException>(() => Open(file, options)).Message));
    }

    [Theory]
    [InlineData("""{"b":"2","a":1}""", "a=1,b=2 0")]
    [InlineData("""[{"value":{"intValue":"2"},"key":"b"},{"key":"a","value":{"doubleValue":1}}]""", "a=1,b=2 0")]
    [InlineData("""[{"name":"b","value":2},{"name":"a","value":"1"}]""", "a=1,b=2 0")]
    [InlineData("""{"a":"1,b=2","z":null}""", @"a=1\,b\=2 0")]
    [InlineData("""{"m":{"y":[1,2],"x":true}}""", "m.x=true,m.y[0]=1,m.y[1]=2 0")]
    [InlineData("{}", "bad_key")]
    [InlineData("[1,2]", "bad_key")]
    [InlineData("""[{"key":"a"}]""", "bad_key")]
    public void An_object_is_a_key_whatever_its_order(string labels, string expected) =>
        Assert.Equal(expected, Events(Options("x", key: "labels"), $$"""{"labels":{{labels}},"x":0}"""));

    [Fact]
    public void Beside_an_object_a_part_of_the_key_may_be_absent()
    {
        var options = Options("x", key: "own,resource");

        Assert.Equal("|a=1 0", Events(options, """{"resource":{"a":1},"x":0}"""));
        Assert.Equal("bad_key", Events(options, """{"resource":"a","x":0}"""));
    }

    [Fact]
    public void Keys_with_the_same_bytes_in_other_parts_or_forms_stay_apart()
    {
        var decoder = Topic(Options("x", key: "a,b"));
        string[] parts =
        [
            """ "a":"pq","b":"" """, """ "a":"p","b":"q" """, """ "a":"pq" """, """ "a":{"p":1},"b":"" """,
            """ "a":"{\"p\":1}","b":"" """,
        ];

        var keys = parts.Concat(parts).Select(each => decoder.Read($$"""{{{each}},"x":0}""").Event.Key);

        string?[] expected = ["pq|", "p|q", null, "p=1|", """{"p":1}|"""];
        Assert.Equal([.. expected, .. expected], keys);
    }

    [Fact]
    public void Known_keys_are_bounded()
    {
        var (known, key) = (new KnownKeys(maxKeys: 1), new string('k', 1000));

        for (var hash = 0u; hash <= 10_000; hash++)
        {
            known.Add(hash, key);
        }

        Assert.Equal((null, key), (known.Find(0), known.Find(10_000)));
    }

    [Fact]
    public void A_huge_object_is_too_long_a_key()
    {
        var labels = string.Join(',', Enumerable.Range(0, 100_000).Select(i => $"\"{i}\":1"));

        Assert.Equal("bad_key", Events(Options("x", key: "labels"), $$"""{"labels":{{{labels}}},"x":0}"""));
    }

    [Fact]
    public void A_star_takes_the_numbers_under_an_object_in_the_order_of_their_names()
    {
        var decoder = Topic(Options("f.*,x", key: "f.id") with { Compute = ["y=2 * x"] });

        var first = decoder.Read("""{"x":3,"f":{"b":9,"id":7,"s":"4","b":2,"o":{"n":5},"a":1,"z":null}}""");
        var second = decoder.Read("""{"f":{"a":1,"id":7,"b":2},"x":3}""");

        Assert.Equal("7 1 2 3 6", first.ToString());
        Assert.Equal(["f.a", "f.b", "x", "y"], first.Event.Layout!.Names);
        Assert.Same(first.Event.Layout, second.Event.Layout);
        Assert.Equal("f.c", decoder.Read("""{"f":{"c":1,"d":2,"id":7},"x":3}""").Event.Layout!.Names[0]);
        Assert.All(["""{"x":3}""", """{"f":1,"x":3}""", """{"f":{"id":7},"x":3}"""], json =>
            Assert.Equal("missing_feature", decoder.Read(json).ToString()));
    }

    [Theory]
    [InlineData("d.t,d.v[*]", """{"d":"{\"t\": 1, \"v\": [2, 3]}"}""", "1 2 3")]
    [InlineData("d.e.t,x", """{"d":"{\"e\":\"{\\\"t\\\":1}\"}","x":2}""", "1 2")]
    [InlineData("d[1]", """{"d":"[1,2]"}""", "2")]
    [InlineData("d.*", """{"d":"{\"b\":2,\"a\":1}"}""", "1 2")]
    [InlineData("d.t", """{"d":"{\"t\":1,}"}""", "missing_feature")]
    public void A_path_goes_on_into_a_string(string features, string json, string expected) =>
        Assert.Equal(expected, Events(Options(features), json));

    [Theory]
    [InlineData("""{"s":"x","a":[{"k":1,"b":[2,3]},{"k":4},{"b":[6,"?",-1],"k":5}]}""",
        "x|1 2 / x|1 3 / x|5 6 / missing_feature / filtered")]
    [InlineData("""{"a":{"k":1,"b":"[2]"},"s":"x"}""", "x|1 2")]
    [InlineData("""{"s":"x","a":[{"k":1,"b":[2]},{"b":[3]}]}""", "x|1 2 / bad_key")]
    [InlineData("""{"s":"x","a":[]}""", "filtered")]
    [InlineData("""{"s":"x"}""", "filtered")]
    [InlineData("""{"s":"x","a":"five"}""", "malformed")]
    [InlineData("""{"s":"x","a":[{"k":1,"b":"0.5, - : 2"},{"k":2,"b":3},{"k":3,"b":"-"}]}""",
        "x|1 0.5 / x|1 2 / x|2 3")]
    public void Each_element_is_an_event_that_sees_what_is_around_it(string json, string expected)
    {
        var options = Options("a.b", key: "s,a.k") with { Unnest = ["a.b", "a"], Where = "coalesce(a.b, 0) >= 0" };

        Assert.Equal(expected, Events(options, json));
    }

    [Fact]
    public void A_record_may_itself_be_an_array_of_arrays() =>
        Assert.Equal("1 / 2 / 3", Events(Options("value") with { Unnest = ["value", "value"] }, "[[1,2],[3]]"));

    [Fact]
    public void A_list_in_a_text_is_rejected_with_the_way_to_read_it()
    {
        DetectorOptions[] readers = [Options("upstream"), Options() with { Compute = ["ms=1000 * upstream"] }];

        Assert.All(readers, options => Assert.EndsWith(
            "add --unnest 'upstream'.",
            Topic(options).Read("""{"upstream":"0.065, 0.031"}""").Event.Rejection!.Detail));
    }

    [Fact]
    public void Arrays_side_by_side_are_refused() =>
        Assert.Throws<UsageException>(() => Topic(Options("a.x") with { Unnest = ["a", "b"] }));

    [Theory]
    [InlineData(Limits.Elements, 0, Limits.Elements)]
    [InlineData(Limits.Elements + 1, 0, Limits.Elements + 1)]
    [InlineData(Limits.Elements, 2 << 20, 129)]
    public void The_work_for_one_record_is_bounded(int elements, int textBytes, int observations)
    {
        var json = $$"""{"a":[{{string.Join(',', new int[elements])}}],"s":"{{new string('s', textBytes)}}"}""";
        var decoder = Topic(Options("a") with { Unnest = ["a"], Where = "s != 'x'" });
        using var read = new Observations(context: null, capacity: 1);

        decoder.Decode(new(0, Encoding.UTF8.GetBytes(json)), [read]);

        Assert.Equal(observations, read.Events.Length);
        Assert.Equal(observations == Limits.Elements ? null : RejectReason.TooLarge, read.Events[^1].Rejection?.Reason);
    }

    [Fact]
    public void Detectors_that_share_a_record_read_what_each_would_alone()
    {
        const string Json = """{"d":"{\"r\":[{\"v\":1},{\"v\":2}],\"n\":3}","x":4}""";
        DetectorOptions[] all =
        [
            Options("d.r.v") with { Unnest = ["d.r"] }, Options("d.r[*].v"), Options("d.*"), Options("x", key: "d"),
            Options("x") with { Where = "d.n = 2" },
        ];
        using var decoders = new TopicDecoderFactory(all, registry: null);
        var read = Array.ConvertAll(all, _ => new Observations(context: null, capacity: 1));

        decoders.Create().Decode(new RawRecord(0, Encoding.UTF8.GetBytes(Json)), read);

        Assert.Equal(all.Select(options => Events(options, Json)), read.Select(Describe));
        Assert.Equal(["1 / 2", "1 2", "3"], read[..3].Select(Describe));
    }

    [Theory]
    [InlineData("zip = '007' or price > 1000", "1 / 2 / filtered")]
    [InlineData("zip = 7", "1 / 2 / filtered")]
    [InlineData("country = 'NA' or country is null", "1 / filtered / 3")]
    [InlineData("day >= '2026-04-13' and paid", "filtered / 2 / filtered")]
    [InlineData("data.v > 1", "filtered / 2 / 3")]
    public void A_table_is_filtered_as_its_rows_would_be_on_a_topic(string where, string expected)
    {
        const string Table = """"
            n;zip;price;country;day;paid;data
            1;007;2,5;NA;12/04/2026;true;"{""v"":1}"
            2;7;1.234,5;DE;13/04/2026;TRUE;"{""v"":2}"
            3;70;3,5;;14/04/2026;false;"{""v"":3}"
            """";
        var options = Options("n") with { Where = where };
        using var file = Open(Table, options);
        var rows = file.Rows();

        Assert.Equal(expected, string.Join(" / ", rows));
        Assert.Equal(expected, string.Join(" / ", rows.Select(row =>
            Events(options, Encoding.UTF8.GetString(file.CreateDecoder().ToJson(row.Record))))));
    }

    [Fact]
    public void A_table_has_stars_and_arrays_too()
    {
        const string Table = "k,f.b,f.note,f.a,list\np,2,x,1,\"[3,4]\"\nq,6,y,5,[7]\n";
        using var starred = Open(Table, Options("f.*"));
        using var unnested = Open(Table, Options("list", key: "k") with { Unnest = ["list"] });

        Assert.Equal("1 2 / 5 6", starred.Summary());
        Assert.Equal("p 3 / q 7", unnested.Summary());
    }

    [Fact]
    public void Features_are_chosen_from_what_is_kept_and_unnested()
    {
        using var filtered = Open(
            "{\"n\":\"cpu\",\"load\":1.5}\n{\"n\":\"mem\",\"used\":2.5}\n", Options() with { Where = "load > 0" });
        using var unnested = Open(
            """{"r":[{"tags":{"unit":1},"v":1.5},{"tags":{"unit":2},"v":2.5}]}""",
            Options(key: "r.tags") with { Unnest = ["r"] });

        Assert.Equal(["load"], filtered.Features[0]);
        Assert.Equal(["r.v"], unnested.Features[0]);
    }

    private static string Events(DetectorOptions options, string json)
    {
        using var read = new Observations(context: null, capacity: 1);
        Topic(options).Decode(new RawRecord(0, Encoding.UTF8.GetBytes(json)), [read]);
        return Describe(read);
    }

    private static string Describe(Observations read) => string.Join(
        " / ", read.Events.ToArray().Select(each => new Decoded(default, each, read.ValuesOf(each).ToArray())));
}
