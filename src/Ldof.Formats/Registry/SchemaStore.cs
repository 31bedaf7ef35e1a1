using System.Collections.Concurrent;
using System.Net;
using Avro;
using Confluent.SchemaRegistry;
using Ldof.Core;
using Ldof.Formats.Events;
using RegisteredText = Confluent.SchemaRegistry.Schema;

namespace Ldof.Formats.Registry;

/// <summary>What a schema id stands for. With neither a schema nor a problem, the payload is JSON.</summary>
/// <param name="Problem">Why records with this id cannot be read.</param>
internal sealed record WriterSchema(Avro.Schema? Avro = null, string? Problem = null)
{
    /// <summary>When to ask again, by <see cref="Environment.TickCount64"/>. A known id never changes.</summary>
    public long Expiry { get; init; } = long.MaxValue;
}

/// <summary>Fetches schemas from the registry and keeps them. Any thread may ask.</summary>
internal sealed class SchemaStore : IDisposable
{
    private const int MostSchemas = 1000;
    private const int SchemaNotFound = 40403;

    /// <summary>A flood of records with an unknown id must not become a flood of requests.</summary>
    private const int UnknownForMs = 1000;

    private readonly ConcurrentDictionary<int, WriterSchema> _known = new();
    private readonly CachedSchemaRegistryClient _client;
    private readonly string _addresses;

    public SchemaStore(RegistryOptions options)
    {
        _addresses = options.Addresses;

        // The caller waits and retries, and can be stopped while it does.
        var config = new SchemaRegistryConfig
        {
            Url = _addresses,
            RequestTimeoutMs = 5000,
            MaxRetries = 1,
            RetriesWaitMs = 10,
        };
        _client = options.Credentials() is var (user, password)
            ? new CachedSchemaRegistryClient(config, new BasicAuthenticationHeaderValueProvider(user, password))
            : new CachedSchemaRegistryClient(config);
    }

    /// <exception cref="RegistryUnavailableException">The registry gave no answer about this id.</exception>
    public WriterSchema Find(int id)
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

    private WriterSchema Fetch(int id)
    {
        try
        {
            var schema = _client.GetSchemaAsync(id).GetAwaiter().GetResult();
            return schema.SchemaType switch
            {
                SchemaType.Avro => new WriterSchema(ParseAvro(schema, new SchemaNames(), [])),
                SchemaType.Json => new WriterSchema(),
                _ => new WriterSchema(Problem: $"Schema {id} is {schema.SchemaType}. Only Avro and JSON can be read."),
            };
        }
        catch (SchemaRegistryException error) when (error.ErrorCode == SchemaNotFound)
        {
            var problem = $"The registry has no schema {id}. Check that --schema-registry is the producer's.";
            return new WriterSchema(Problem: problem) { Expiry = Environment.TickCount64 + UnknownForMs };
        }
        catch (AvroException error)
        {
            return new WriterSchema(Problem: $"Schema {id} is not valid Avro: {SafeText.Quote(error.Message)}.");
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The client has no one exception for a timeout, a proxy's error page or half an answer.
            throw new RegistryUnavailableException($"The schema registry at {_addresses} {Describe(error)}");
        }
    }

    /// <summary>Parses the schemas that this one refers to first, so that their names are known.</summary>
    private Avro.Schema ParseAvro(RegisteredText schema, SchemaNames names, HashSet<string> seen)
    {
        foreach (var reference in (schema.References ?? []).Where(reference => seen.Add(reference.Name)))
        {
            var referred = _client.GetRegisteredSchemaAsync(reference.Subject, reference.Version, false);
            ParseAvro(referred.GetAwaiter().GetResult(), names, seen);
        }

        try
        {
            return Avro.Schema.Parse(schema.SchemaString, names);
        }
        catch (Exception error) when (error is not AvroException)
        {
            // The parser lets the errors of its JSON library through. Asking again would cure none of them.
            throw new SchemaParseException(error.Message, error);
        }
    }

    /// <summary>In our own words: an answer's text could repeat the credentials that it refuses.</summary>
    private static string Describe(Exception error) => error switch
    {
        HttpRequestException when IsRefusal(error) => "refuses the credentials. Check --schema-registry-auth.",
        SchemaRegistryException answer => $"answers with status {(int)answer.Status}. Check --schema-registry.",
        HttpRequestException when error.Message.Contains("SSL", StringComparison.Ordinal)
            => "fails the TLS handshake. If it has a private CA, set SSL_CERT_FILE to that CA's certificate.",
        HttpRequestException or OperationCanceledException => "is down or cannot be reached.",
        _ => "answers with something other than a schema. Check --schema-registry.",
    };

    private static bool IsRefusal(Exception error) =>
        error is SchemaRegistryException { Status: HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden }
        || error.Message.Contains("Unauthorized", StringComparison.Ordinal);
}
