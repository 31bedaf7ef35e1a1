using System.Collections.Concurrent;
using Avro;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Registry.Protobuf;

namespace Ldof.Formats.Registry;

/// <summary>What a schema id stands for. With neither a schema nor a problem, the payload is JSON.</summary>
/// <param name="Problem">Why records with this id cannot be read.</param>
internal sealed record WriterSchema(Schema? Avro = null, ProtoFile? Protobuf = null, string? Problem = null)
{
    /// <summary>When to ask again, by <see cref="Environment.TickCount64"/>. A known id never changes.</summary>
    public long Expiry { get; init; } = long.MaxValue;
}

/// <summary>Fetches schemas from the registry and keeps them. Any thread may ask.</summary>
internal sealed class SchemaStore(RegistryOptions options) : IDisposable
{
    private const int MostSchemas = 1000;

    /// <summary>A flood of records with an unknown id must not become a flood of requests.</summary>
    private const int UnknownForMs = 1000;

    private readonly ConcurrentDictionary<SchemaId, WriterSchema> _known = new();
    private readonly RegistryClient _client = new(options);

    /// <exception cref="RegistryUnavailableException">The registry gave no answer about this id.</exception>
    public WriterSchema Find(SchemaId id)
    {
        if (_known.TryGetValue(id, out var schema) && schema.Expiry > Environment.TickCount64)
        {
            return schema;
        }

        if (_known.Count >= MostSchemas)
        {
            _known.Clear();
        }

        return _known[id] = Fetch(id);
    }

    public void Dispose() => _client.Dispose();

    private static WriterSchema Unknown(string problem) =>
        new(Problem: problem) { Expiry = Environment.TickCount64 + UnknownForMs };

    private static WriterSchema Parse(SchemaId id, SchemaText text, OrderedDictionary<string, string> referred)
    {
        var isProtobuf = text.SchemaType == "PROTOBUF";
        try
        {
            return isProtobuf
                ? new WriterSchema(Protobuf: ProtoParser.Parse(text.Schema, referred))
                : new WriterSchema(ParseAvro(text.Schema, referred.Values));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The parsers throw errors of many types. Asking again would cure none of them.
            var format = isProtobuf ? "Protobuf" : "Avro";
            return new WriterSchema(Problem: $"Schema {id} is not valid {format}: {SafeText.Quote(error.Message)}.");
        }
    }

    private static Schema ParseAvro(string schema, IEnumerable<string> referred)
    {
        var names = new SchemaNames();
        foreach (var text in referred)
        {
            Schema.Parse(AvroLogicalTypes.Hide(text), names);
        }

        return Schema.Parse(AvroLogicalTypes.Hide(schema), names);
    }

    private WriterSchema Fetch(SchemaId id)
    {
        switch (_client.Find(id))
        {
            case null:
                return Unknown($"The registry has no schema {id}. Check that --schema-registry is the producer's.");
            case { SchemaType: "JSON" }:
                return new WriterSchema();
            case { SchemaType: not (null or "AVRO" or "PROTOBUF") and var type }:
                return new WriterSchema(
                    Problem: $"Schema {id} is {SafeText.Quote(type)}. Only Avro, Protobuf and JSON can be read.");
            case var text:
                OrderedDictionary<string, string> referred = [];
                return FetchReferences(text, referred, seen: []) is { } lost
                    ? Unknown($"Schema {id} refers to version {lost.Version} of {SafeText.Quote(lost.Subject)}, which "
                        + "the registry does not have. Register that version again.")
                    : Parse(id, text, referred);
        }
    }

    /// <summary>Adds each schema after those that it refers to. Returns a reference that leads nowhere.</summary>
    private SchemaLink? FetchReferences(SchemaText text, OrderedDictionary<string, string> into, HashSet<string> seen)
    {
        foreach (var link in (text.References ?? []).Where(link => seen.Add(link.Name)))
        {
            if (_client.Find(link, text) is not { } referred)
            {
                return link;
            }

            if (FetchReferences(referred, into, seen) is { } lost)
            {
                return lost;
            }

            into[link.Name] = referred.Schema;
        }

        return null;
    }
}
