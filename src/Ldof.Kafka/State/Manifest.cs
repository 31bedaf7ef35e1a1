using System.Text.Json;
using System.Text.Json.Serialization;
using Ldof.Core.Engine;

namespace Ldof.Kafka.State;

/// <summary>Chunks with consecutive serial numbers, written by one owner.</summary>
internal readonly record struct ChunkRun(long Epoch, long First, long Count);

/// <summary>
/// Makes a checkpoint count: it is written after the chunks that it lists, and those alone are the state.
/// </summary>
internal sealed record Manifest
{
    public required long Epoch { get; init; }

    public required long Serial { get; init; }

    /// <summary>The next input offset. The alerts of all earlier ones have been acknowledged.</summary>
    public required long Offset { get; init; }

    /// <summary>
    /// The last commit known to have succeeded. One outside this to <see cref="Offset"/> is an operator's.
    /// </summary>
    public required long Committed { get; init; }

    /// <summary>The input offset at which the windows were empty.</summary>
    public required long Origin { get; init; }

    /// <summary>For a merged topic, the offsets of which <see cref="Offset"/> is the sum.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<long>? Offsets { get; init; }

    /// <summary>The same for <see cref="Origin"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<long>? Origins { get; init; }

    /// <summary>Null in the manifests of earlier releases.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public InputIdentity? Input { get; init; }

    /// <summary>Where to resolve its incidents if the detector is removed. Null from earlier releases.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? AlertTopic { get; init; }

    /// <summary>How many partitions the input topic had then, which tells the ones added later.</summary>
    public required int TopicPartitions { get; init; }

    /// <summary>
    /// The offset in the state topic before which this partition has no record that is needed or still to be deleted.
    /// </summary>
    public required long LogStart { get; init; }

    public required IReadOnlyDictionary<string, string> Settings { get; init; }

    public required IReadOnlyList<ChunkRun> Chunks { get; init; }

    /// <summary>Whether the state may have incidents or silences open.</summary>
    [JsonIgnore]
    public bool Announces => SavedIncidents.KindsIn(Settings) != default;

    /// <summary>Null for bytes that are no manifest.</summary>
    public static Manifest? Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            var manifest = JsonSerializer.Deserialize(json, ManifestJson.Default.Manifest);
            return manifest is { Offset: >= 0, Origin: >= 0, Epoch: >= 0 and < long.MaxValue / 2 } ? manifest : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, ManifestJson.Default.Manifest);
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, RespectNullableAnnotations = true)]
[JsonSerializable(typeof(Manifest))]
internal sealed partial class ManifestJson : JsonSerializerContext;
