using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Ldof.Core;
using Ldof.Formats.Json;

namespace Ldof.Formats.Alerts;

/// <summary>An alert's JSON, field by field and in order. Programs read it, so fields are only ever added.</summary>
internal sealed class AlertMessage
{
    private const JsonIgnoreCondition Never = JsonIgnoreCondition.Never;

    public int Schema { get; set; }
    public string? Id { get; set; }
    public string? Detector { get; set; }
    [JsonIgnore(Condition = Never)] public string? Key { get; set; }
    [JsonIgnore(Condition = Never)] public DateTime? Time { get; set; }
    public string? Status { get; set; }
    public TextOrNull? Incident { get; set; }
    public string? Reason { get; set; }
    public string? Severity { get; set; }
    public string? Summary { get; set; }
    public DateTime? Since { get; set; }

    public string? Outcome { get; set; }
    [JsonIgnore(Condition = Never)] public double? Score { get; set; }
    [JsonIgnore(Condition = Never)] public int? Rank { get; set; }
    [JsonIgnore(Condition = Never)] public double? KnnDistance { get; set; }
    [JsonIgnore(Condition = Never)] public double? InnerDistance { get; set; }
    [JsonIgnore(Condition = Never)] public int? K { get; set; }
    [JsonIgnore(Condition = Never)] public int? WindowSize { get; set; }
    public long? Suppressed { get; set; }
    public Feature[]? Features { get; set; }
    public Origin? Source { get; set; }
    [JsonIgnore(Condition = Never)] public RawJson? Event { get; set; }
    public bool? EventOmitted { get; set; }
    public Series[]? History { get; set; }
    public int? Count { get; set; }
    public IReadOnlyList<StoryMember>? Members { get; set; }
    public string? Url { get; set; }

    internal sealed class Feature
    {
        [JsonRequired] public string? Name { get; set; }
        [JsonRequired] public double Value { get; set; }
        public double? Smoothed { get; set; }
        [JsonRequired] public double Expected { get; set; }
        [JsonRequired] public double Share { get; set; }
    }

    internal sealed class Origin
    {
        public string? Topic { get; set; }
        public int? Partition { get; set; }
        public long? Offset { get; set; }
        public string? Group { get; set; }
        public string? File { get; set; }
        public long? Row { get; set; }
    }

    internal sealed record Series(
        string? Name, IReadOnlyList<long>? Times, IReadOnlyList<double>? Values, IReadOnlyList<double?>? Expected);

    /// <summary>For a field that is left out of some alerts, and null in others.</summary>
    [JsonConverter(typeof(Converter))]
    internal sealed record TextOrNull(string? Text)
    {
        internal sealed class Converter : JsonConverter<TextOrNull>
        {
            public override TextOrNull Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
                new(reader.GetString());

            public override void Write(Utf8JsonWriter writer, TextOrNull value, JsonSerializerOptions options) =>
                writer.WriteStringValue(value.Text);
        }
    }

    /// <summary>JSON as it is written: to unescape it would fail on half a surrogate pair.</summary>
    [JsonConverter(typeof(Converter))]
    internal sealed record RawJson(byte[] Utf8)
    {
        internal sealed class Converter : JsonConverter<RawJson>
        {
            public override RawJson Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
            {
                using var value = JsonDocument.ParseValue(ref reader);
                return new(JsonText.OneLine(JsonMarshal.GetRawUtf8Value(value.RootElement)));
            }

            public override void Write(Utf8JsonWriter writer, RawJson value, JsonSerializerOptions options) =>
                writer.WriteRawValue(value.Utf8, skipInputValidation: true);
        }
    }
}

/// <summary>Apart from reading, whose metadata would slow the start of every command.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Serialization,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(AlertMessage))]
internal sealed partial class AlertWriting : JsonSerializerContext;

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    MaxDepth = 2 * Limits.Nesting)]
[JsonSerializable(typeof(AlertMessage))]
internal sealed partial class AlertReading : JsonSerializerContext;
