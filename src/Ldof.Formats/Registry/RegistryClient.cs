using System.Net;
using Confluent.SchemaRegistry;
using Ldof.Formats.Events;

namespace Ldof.Formats.Registry;

/// <summary>A schema as the registry sends it.</summary>
/// <param name="SchemaType">Null for Avro.</param>
/// <param name="Subject">Older registries leave it out.</param>
internal sealed record SchemaText(string Schema, string? SchemaType, string? Subject, SchemaLink[]? References);

/// <param name="Name">An Avro type, or the path in a Protobuf import.</param>
internal sealed record SchemaLink(string Name, string Subject, int Version);

/// <summary>
/// Asks the registry for schemas. Confluent's caching client, which wraps the same transport, cannot ask for a version
/// that was soft-deleted and does not tell which context an answer is from.
/// </summary>
internal sealed class RegistryClient(RegistryOptions options) : RestService(
    options.Addresses, TimeoutMs, Authentication(options), [], true, maxRetries: 1, retriesWaitMs: 10)
{
    /// <summary>The caller waits and retries, and can be stopped while it does.</summary>
    private const int TimeoutMs = 5000;

    private const int SubjectNotFound = 40401;
    private const int SchemaNotFound = 40403;

    private readonly string _addresses = options.Addresses;

    /// <summary>Null if the registry says that it has none.</summary>
    /// <exception cref="RegistryUnavailableException">It gave no answer about this id.</exception>
    public SchemaText? Find(SchemaId id)
    {
        if (id.Topic is null)
        {
            return Find(id, query: "");
        }

        // A producer may name its subjects otherwise. The topic's is then unknown, or closed to these credentials.
        try
        {
            return Find(id, $"subject={Uri.EscapeDataString(id.Topic)}-value") ?? Find(id, query: "");
        }
        catch (RegistryUnavailableException away) when (away.Status == HttpStatusCode.Forbidden)
        {
            if (Find(id, query: "") is { } found)
            {
                return found;
            }

            throw;
        }
    }

    /// <summary>A subject is in its referrer's context, unless it names one, as <c>:.plant:motor</c> does.</summary>
    public SchemaText? Find(SchemaLink link, SchemaText referrer)
    {
        var subject = ContextOf(link.Subject) is null ? ContextOf(referrer.Subject) + link.Subject : link.Subject;
        var found = GetSchema($"subjects/{Uri.EscapeDataString(subject)}/versions/{link.Version}?deleted=true");
        return found is null ? null : found with { Subject = found.Subject ?? subject };
    }

    private static string? ContextOf(string? subject) =>
        subject is [':', '.', ..] && subject.IndexOf(':', 1) is > 0 and var end ? subject[..(end + 1)] : null;

    private static BasicAuthenticationHeaderValueProvider? Authentication(RegistryOptions options) =>
        options.Credentials() is var (user, password) ? new(user, password) : null;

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

    private SchemaText? Find(SchemaId id, string query)
    {
        var path = id.Number > 0 ? $"schemas/ids/{id}" : $"schemas/guids/{id}";
        var found = GetSchema(query.Length == 0 ? path : $"{path}?{query}");
        if (found is not { Subject: null, References.Length: > 0 } || query.Length == 0)
        {
            return found;
        }

        // Its references are in its own context, which only its subjects tell.
        try
        {
            var subjects = Ask(
                () => RequestListOfAsync<string>($"{path}/subjects?{query}&deleted=true", HttpMethod.Get));
            return found with { Subject = subjects?.FirstOrDefault() };
        }
        catch (RegistryUnavailableException away)
            when (away.Status is HttpStatusCode.NotFound or HttpStatusCode.Forbidden)
        {
            // This registry does not list them, or not to us.
            return found;
        }
    }

    private SchemaText? GetSchema(string path) => Ask(async () =>
    {
        var text = await RequestAsync<SchemaText>(path, HttpMethod.Get).ConfigureAwait(false);
        var isWhole = text.Schema is not null
            && Array.TrueForAll(text.References ?? [], link => link is { Name: not null, Subject: not null });
        return isWhole ? text : throw new InvalidDataException();
    });

    private T? Ask<T>(Func<Task<T>> request) where T : class
    {
        try
        {
            return request().GetAwaiter().GetResult();
        }
        catch (SchemaRegistryException error) when (error.ErrorCode is >= SubjectNotFound and <= SchemaNotFound)
        {
            return null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The client has no one exception for a timeout, a proxy's error page or half an answer.
            throw new RegistryUnavailableException($"The schema registry at {_addresses} {Describe(error)}")
            {
                Status = (error as SchemaRegistryException)?.Status,
            };
        }
    }
}
