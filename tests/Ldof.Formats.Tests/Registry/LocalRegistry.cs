using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Avro;
using Avro.Generic;
using Confluent.Kafka;
using Confluent.SchemaRegistry;
using Confluent.SchemaRegistry.Serdes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Ldof.Formats.Tests.Registry;

/// <summary>The part of Schema Registry's REST API that producers and consumers use, on loopback.</summary>
internal sealed class LocalRegistry : IDisposable
{
    private readonly ConcurrentQueue<Entry> _schemas = new();
    private readonly WebApplication _app;

    public LocalRegistry()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        _app = builder.Build();
        _app.Urls.Add("http://127.0.0.1:0");
        _app.Use((context, next) => Refusal(context.Request)?.ExecuteAsync(context) ?? next(context));
        _app.MapGet("/schemas/ids/{id:int}", (int id, string? subject) => Answer(FindById(id, subject), 40403));
        _app.MapGet("/schemas/ids/{id:int}/subjects", (int id, string? subject) =>
            ListsSubjects ? Results.Json(new[] { FindById(id, subject)!.Subject }) : Results.NotFound());
        _app.MapGet("/schemas/guids/{guid}", (string guid) =>
            Answer(_schemas.FirstOrDefault(each => each.Guid == guid), 40403));
        _app.MapGet("/subjects/{subject}/versions/{version:int}", (string subject, int version, bool? deleted) =>
            Answer(
                _schemas.FirstOrDefault(each =>
                    each.Subject == subject && each.Id == version && (deleted == true || !Deleted.Contains(subject))),
                40402));
        _app.MapPost("/subjects/{subject}/versions", async (string subject, HttpRequest request) =>
            Answer(Add((await JsonNode.ParseAsync(request.Body))!.AsObject(), subject), 0));
        _app.StartAsync().GetAwaiter().GetResult();
    }

    public string Url => _app.Urls.Single();

    /// <summary>The user:password that requests must carry.</summary>
    public string? Credentials { get; set; }

    public bool IsDown { get; set; }

    /// <summary>The subjects that are soft-deleted.</summary>
    public HashSet<string> Deleted { get; } = [];

    /// <summary>A subject that the credentials may not read.</summary>
    public string? Forbidden { get; set; }

    /// <summary>Whether an id is found only under its own subject, when a request names one.</summary>
    public bool IsStrict { get; set; }

    /// <summary>Whether the schemas added from now on come with their subject, as in newer registries.</summary>
    public bool NamesSubjects { get; set; } = true;

    /// <summary>Whether it has the route that lists an id's subjects.</summary>
    public bool ListsSubjects { get; set; } = true;

    /// <summary>The header that names the first schema with this id.</summary>
    public byte[] Header(int id, params byte[] indexes) =>
        [1, .. Convert.FromHexString(_schemas.First(each => each.Id == id).Guid.Replace("-", "")), .. indexes];

    public static byte[] Frame(int id, ReadOnlySpan<byte> payload)
    {
        byte[] framed = [0, 0, 0, 0, 0, .. payload];
        BinaryPrimitives.WriteInt32BigEndian(framed.AsSpan(1), id);
        return framed;
    }

    /// <returns>The id within the subject's context, which also serves as the schema's version.</returns>
    public int Add(string schema, string? type = null, string references = "[]", string subject = "events-value")
    {
        var links = JsonNode.Parse(references);
        return Add(new JsonObject { ["schema"] = schema, ["schemaType"] = type, ["references"] = links }, subject).Id;
    }

    /// <summary>A record as Confluent's own serializer sends it.</summary>
    public Task<byte[]> SerializeAsync(string schema, params object?[] values) =>
        SerializeAsync(idInto: null, schema, values);

    /// <param name="idInto">The headers to put the schema's id in; null puts it in front of the value.</param>
    public async Task<byte[]> SerializeAsync(Headers? idInto, string schema, params object?[] values)
    {
        var record = new GenericRecord((RecordSchema)Avro.Schema.Parse(schema));
        record.Schema.Fields.ForEach(field => record.Add(field.Name, values[field.Pos]));
        using var client = new CachedSchemaRegistryClient(new SchemaRegistryConfig { Url = Url });
        var config = new AvroSerializerConfig
        {
            SubjectNameStrategy = SubjectNameStrategy.Topic,
            SchemaIdStrategy = idInto is null ? SchemaIdSerializerStrategy.Prefix : SchemaIdSerializerStrategy.Header,
        };
        return await new AvroSerializer<GenericRecord>(client, config)
            .SerializeAsync(record, new SerializationContext(MessageComponentType.Value, "events", idInto));
    }

    public void Dispose() => ((IDisposable)_app).Dispose();

    private static IResult Error(int status, int code, string message) =>
        Results.Json(new { error_code = code, message }, statusCode: status);

    private static IResult Answer(Entry? entry, int missing) =>
        entry is null ? Error(404, missing, "Not found") : Results.Json(entry.Body);

    private static string ContextOf(string subject) => subject[..(subject.LastIndexOf(':') + 1)];

    private Entry Add(JsonObject schema, string subject)
    {
        var id = _schemas.Count(each => ContextOf(each.Subject) == ContextOf(subject)) + 1;
        var entry = new Entry(id, $"{_schemas.Count:x8}-1122-3344-5566-778899aabbcc", subject, schema);
        if (schema["schemaType"] is null)
        {
            schema.Remove("schemaType");
        }

        schema["id"] = id;
        schema["guid"] = entry.Guid;
        schema["subject"] = NamesSubjects ? subject : null;
        _schemas.Enqueue(entry);
        return entry;
    }

    /// <summary>A subject is looked for in every context. Without a match, the id is the default context's.</summary>
    private Entry? FindById(int id, string? subject)
    {
        var withId = _schemas.Where(each => each.Id == id).ToList();
        var match = withId.Find(each => each.Subject == ContextOf(each.Subject) + subject);
        var inDefault = IsStrict && subject is not null ? null : withId.Find(each => ContextOf(each.Subject) == "");
        return match ?? inDefault;
    }

    private IResult? Refusal(HttpRequest request) =>
        IsDown ? Error(500, 50001, "Error in the backend data store")
        : Forbidden is not null && request.Query["subject"] == Forbidden ? Error(403, 40301, "User is denied")
        : Credentials is null ? null
        : request.Headers.Authorization == $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(Credentials))}" ? null
        : Error(401, 401, $"Unauthorized: {request.Headers.Authorization}");

    private sealed record Entry(int Id, string Guid, string Subject, JsonObject Body);
}
