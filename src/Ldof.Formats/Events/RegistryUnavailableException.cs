using System.Net;
using Ldof.Core;

namespace Ldof.Formats.Events;

/// <summary>
/// The schema registry cannot answer now, which says nothing about the record. The message holds no secret.
/// </summary>
internal sealed class RegistryUnavailableException(string message) : LdofException(message)
{
    /// <summary>That of its answer; null if it gave none.</summary>
    public HttpStatusCode? Status { get; init; }
}
