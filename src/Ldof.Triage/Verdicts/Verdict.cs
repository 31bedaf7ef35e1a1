using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Ldof.Triage.Stories;

namespace Ldof.Triage.Verdicts;

internal enum VerdictKind { Fine, Real, None }

/// <summary>What one judged incident did on one feature.</summary>
/// <param name="Seconds">How long it lasted; null while it is open.</param>
internal sealed record Example(string Incident, string? Detector, string? Key, Departure Departure, double? Seconds);

/// <summary>A person's judgement, as a line of a file or a record of the verdict topic.</summary>
/// <param name="Id">Of an incident or a story.</param>
/// <param name="Examples">Triage adds them, so that a verdict outlives the alerts that it is about.</param>
internal sealed record Verdict(
    [property: JsonPropertyName("incident")] string Id,
    [property: JsonPropertyName("verdict")] VerdictKind Kind,
    DateTimeOffset Time,
    IReadOnlyList<Example>? Examples = null)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false),
            new TypedTimeConverter(),
        },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>Triage's own record has another, so that it never replaces a later word of a person.</summary>
    [JsonIgnore]
    public string RecordKey => Examples is null ? Id : $"examples:{Id}";

    /// <summary>Null for what is no verdict.</summary>
    public static Verdict? Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            return JsonSerializer.Deserialize<Verdict>(json, Json) is { } verdict
                && Enum.IsDefined(verdict.Kind) && verdict.Examples?.Any(example => example is null) != true
                    ? verdict
                    : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, Json);

    /// <summary>People write these, so any time that starts with its year will do. With no offset it is UTC.</summary>
    private sealed class TypedTimeConverter : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            reader.GetString() is [_, _, _, _, '-', ..] text
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
                ? time
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);
    }
}
