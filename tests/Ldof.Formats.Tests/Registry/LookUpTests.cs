using System.Text;
using Confluent.Kafka;
using Ldof.Formats.Events;
using Ldof.Formats.Registry;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Registry;

/// <summary>How a record's schema is found: by subject, through references, and from a header.</summary>
public sealed class LookUpTests : RegistryTest
{
    private const string UsesPart = """{"type":"record","name":"Whole","fields":[{"name":"part","type":"R"}]}""";
    private const string PartLink = """[{"name":"R","subject":"part","version":1}]""";

    [Fact]
    public void One_id_means_a_different_schema_in_each_topics_context()
    {
        Server.Add(Number("a"), subject: "first-value");
        Server.Add(Number("b"), subject: ":.plant:second-value");
        var decoder = Decoder(Options("b"));
        RawRecord[] records = [Framed(1, "first"), Framed(1, "second")];

        Assert.Equal(["missing_feature", "7"], records.Select(record => decoder.Read(record).ToString()));
        Assert.Equal(
            ["""{"a":7}""", """{"b":7}"""], records.Select(record => Encoding.UTF8.GetString(decoder.ToJson(record))));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_reference_is_looked_up_in_the_context_of_its_referrer(bool namesSubjects)
    {
        Server.NamesSubjects = namesSubjects;
        Server.Add(Number("wrong"), subject: "part");
        Server.Add(Number("right"), subject: ":.plant:part");
        var id = Server.Add(UsesPart, references: PartLink, subject: ":.plant:pumps-value");

        Assert.Equal("""{"part":{"right":7}}""", Shown(Framed(id, "pumps")));
    }

    [Fact]
    public void A_registry_that_tells_no_subject_has_its_references_in_the_default_context()
    {
        Server.NamesSubjects = false;
        Server.ListsSubjects = false;
        Server.Add(Number("a"), subject: "part");

        Assert.Equal("""{"part":{"a":7}}""", Shown(Framed(Server.Add(UsesPart, references: PartLink), "events")));
    }

    [Fact]
    public void A_subject_that_is_not_named_after_the_topic_is_still_found()
    {
        var record = Framed(Server.Add(Number("a"), subject: "com.example.R"), "pumps");

        Server.IsStrict = true;
        Assert.Equal("""{"a":7}""", Shown(record));
        Server.Forbidden = "pumps-value";
        Assert.Equal("""{"a":7}""", Shown(record));
    }

    [Fact]
    public void A_forbidden_subject_is_no_reason_to_reject_records()
    {
        var record = Framed(Server.Add(Number("a"), subject: ":.plant:pumps-value"), "pumps");
        Server.Forbidden = "pumps-value";

        var refusal = Assert.Throws<RegistryUnavailableException>(() => Shown(record));
        Assert.Contains("--schema-registry-auth", refusal.Message);
    }

    [Fact]
    public void A_soft_deleted_reference_is_read_and_one_that_is_gone_rejects()
    {
        Server.Add(Number("a"), subject: "part");
        Server.Deleted.Add("part");

        Assert.Equal("""{"part":{"a":7}}""", Shown(Server.Add(UsesPart, references: PartLink), "0E"));
        Assert.Contains(
            "refers to version 9 of 'part'", Shown(Server.Add(UsesPart, references: PartLink.Replace('1', '9')), "0E"));
    }

    [Fact]
    public async Task An_id_that_Confluents_serializer_puts_in_a_header_stays_with_the_records_bytes()
    {
        var headers = new Headers();
        var value = await Server.SerializeAsync(headers, Number("a"), 7);
        var record = HeaderFrame.Wrap(new RawRecord(0, value), headers.GetLastBytes(HeaderFrame.HeaderName));

        var kept = Decoder(Options("a")).Read(record).Event.Origin.Copy().Record;

        Assert.Equal([14], HeaderFrame.Unwrap(record).Value);
        Assert.Equal("""{"a":7}""", Shown(new RawRecord(0, kept)));
    }

    [Fact]
    public void A_header_may_hold_a_number_and_message_indexes()
    {
        var avro = Server.Add(Number("a"));
        var protobuf = Server.Add(
            """syntax = "proto3"; message A { int32 a = 1; } message B { int32 b = 1; }""", "PROTOBUF");

        Assert.Equal("""{"a":7}""", Shown(Headed(LocalRegistry.Frame(avro, []), [14])));
        Assert.Equal("""{"b":7}""", Shown(Headed(Server.Header(protobuf, 2, 2), [8, 7])));
        Assert.Equal("""{"a":7}""", Shown(Headed(Server.Header(protobuf), [8, 7])));
        Assert.Equal("""{"a":0}""", Shown(Headed(Server.Header(protobuf, 0), [])));
    }

    [Fact]
    public void A_header_that_was_left_on_a_value_of_another_form_does_no_harm()
    {
        var stale = Server.Header(Server.Add(Number("old")));

        Assert.Equal("""{"a":7}""", Shown(Headed(stale, LocalRegistry.Frame(Server.Add(Number("a")), [14]))));
        Assert.Equal("""{"a":7}""", Shown(Headed(stale, [.. """{"a":7}"""u8])));
        Assert.True(HeaderFrame.Wrap(new RawRecord(0, default), stale).IsTombstone);
    }

    [Fact]
    public void A_value_whose_header_was_not_read_asks_for_the_registry() => Assert.Contains(
        "set --schema-registry",
        Topic(Options("a")).Read(new RawRecord(0, new byte[] { 4, 0x70, 0x37, 1 })).Event.Rejection!.Detail);

    [Fact]
    public void A_header_that_names_no_schema_rejects_its_record()
    {
        Assert.Contains("__value_schema_id holds no schema id", Shown(Headed([1, 2, 3], [14])));
        Assert.Contains("has no schema 00000000-0000", Shown(Headed([1, .. new byte[16]], [14])));
    }

    private static string Number(string name) => Record($$"""{"name":"{{name}}","type":"int"}""");

    private static RawRecord Framed(int id, string topic) => new(0, LocalRegistry.Frame(id, [14])) { Topic = topic };

    private static RawRecord Headed(byte[] header, byte[] value) => HeaderFrame.Wrap(new RawRecord(0, value), header);
}
