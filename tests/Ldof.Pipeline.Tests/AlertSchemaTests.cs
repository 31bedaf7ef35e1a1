using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Formats.Alerts;
using Ldof.Formats.Files;
using Ldof.Testing.Streams;
using Serilog.Core;

namespace Ldof.Pipeline.Tests;

public class AlertSchemaTests
{
    private static readonly JsonSchema Schema = ClosedSchema();

    private static readonly DetectorOptions Fields =
        new() { Features = TestEvent.Features(2), KeyFields = ["key"], TimeField = "at" };

    public static TheoryData<string> AllModes => [.. Modes.Names];

    [Theory]
    [MemberData(nameof(AllModes))]
    public async Task Real_alerts_fit_the_schema_from_a_file_and_from_a_topic(string mode)
    {
        var alerts = await ReplayAsync(mode, Fields, TestEvent.Noise(1, 300, keys: 2).Select(e => e.ToJson()));

        Assert.NotEmpty(alerts);
        Assert.All(alerts.Take(20), alert =>
        {
            Assert.True(Fits(JsonOf(alert)));
            Assert.True(Fits(JsonOf(alert with { Source = new RecordSource("events", 0, 0) })));
            var sent = AlertJson.ToBytes(alert with { Source = new RecordSource("events", 0, 0) });
            Assert.Equal(sent, AlertJson.ToBytes(AlertJson.Parse(sent)!));
        });
    }

    [Fact]
    public async Task An_alert_with_no_key_no_time_and_an_event_too_large_fits_the_schema()
    {
        string[] lines = [.. Enumerable.Repeat("{\"x\":1}", 9), $"{{\"x\":2,\"text\":\"{new string('a', 300_000)}\"}}"];

        var alert = JsonOf(Assert.Single(await ReplayAsync("plain", new() { Features = ["x"] }, lines)));

        Assert.True((bool)alert["eventOmitted"]!);
        Assert.True(Fits(alert));
    }

    [Fact]
    public void A_group_a_history_and_a_storys_fields_fit_the_schema_and_survive_parsing()
    {
        var sent = AlertJson.ToBytes(Spike() with
        {
            Source = new RecordSource("events", 0, 0),
            Group = "g",
            History = [new("a", [1000, 2000], [1.5, 2], [null, 1]), new("b", [1000], [3])],
            Count = 2,
            Members = [new("events/0/0", null, null, null, "quiet")],
            Url = "http://triage/",
        });

        Assert.True(Fits(JsonNode.Parse(sent)!));
        Assert.Equal(sent, AlertJson.ToBytes(AlertJson.Parse(sent)!));
        Assert.Equal([null, 1], AlertJson.Parse(sent)!.History[0].Expected!);
    }

    [Fact]
    public void An_alert_is_written_as_the_releases_wrote_it()
    {
        var json = """
            {"schema":1,"id":"d/t/1/2","detector":"d","key":"é\u003C","time":"2026-03-09T10:00:00.5Z","status":"firing",
            "incident":null,"reason":"outlier","severity":"warning","summary":"s","score":1E+21,"rank":1,
            "knnDistance":0.1,"innerDistance":2,"k":3,"windowSize":4,"suppressed":0,
            "features":[{"name":"x","value":-0,"smoothed":1,"expected":2,"share":1}],
            "source":{"topic":"t","partition":1,"offset":2},"event":{"a":1.50,"b":"<\u00e9"}}
            """.ReplaceLineEndings("");

        Assert.Equal(json, Encoding.UTF8.GetString(AlertJson.ToBytes(AlertJson.Parse(Encoding.UTF8.GetBytes(json))!)));
    }

    [Theory]
    [InlineData("score", "-1")]
    [InlineData("score", "null")]
    [InlineData("status", "\"firing\"")]
    [InlineData("time", "\"yesterday\"")]
    [InlineData("source", "{\"topic\":\"events\",\"row\":1}")]
    [InlineData("features", "[{\"name\":\"x\"}]")]
    [InlineData("eventOmitted", "true")]
    [InlineData("undocumented", "1")]
    public void A_wrong_or_undocumented_field_would_be_caught(string field, string json)
    {
        var alert = JsonOf(Spike());
        Assert.True(Fits(alert));

        alert[field] = JsonNode.Parse(json);

        Assert.False(Fits(alert));
    }

    private static Alert Spike() =>
        Outliers.Find([.. TestEvent.Noise(1, 100).Select(each => each.Values)], new DetectorOptions())[0] with
        {
            Source = new RecordSource("events", 0, 0),
            Event = "{}"u8.ToArray(),
        };

    private static JsonNode JsonOf(Alert alert) => JsonNode.Parse(AlertJson.ToBytes(alert))!;

    private static bool Fits(JsonNode alert) =>
        Schema.Evaluate(JsonSerializer.SerializeToElement(alert), new() { RequireFormatValidation = true }).IsValid;

    /// <summary>The published schema lets later releases add fields. This one must document all it has.</summary>
    private static JsonSchema ClosedSchema()
    {
        var schema = JsonNode.Parse(File.ReadAllText(Path.Join(AppContext.BaseDirectory, "alert.schema.json")))!;
        foreach (var shape in schema["$defs"]!.AsObject().Select(definition => definition.Value!).Append(schema))
        {
            shape["additionalProperties"] = false;
        }

        return JsonSchema.FromText(schema.ToJsonString());
    }

    private static async Task<List<Alert>> ReplayAsync(string mode, DetectorOptions fields, IEnumerable<string> lines)
    {
        var text = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        var options = Modes.Named(mode) with
        {
            Features = fields.Features,
            KeyFields = fields.KeyFields,
            TimeField = fields.TimeField,
        };
        using var file = EventFile.Open(text, "events.jsonl", [options], new FileDialect());
        var setup = new PipelineSetup([new(DetectorDefinition.ForStream(options))], file.CreateDecoder, Logger.None, 1);
        var alerts = new List<Alert>();
        await FileReplay.RunAsync(
            file, setup, batch => alerts.AddRange(batch.Findings.Select(each => each.Finding.Alert)), default);
        return alerts;
    }
}
