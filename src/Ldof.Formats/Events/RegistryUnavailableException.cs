using Ldof.Core;

namespace Ldof.Formats.Events;

/// <summary>
/// The schema registry cannot answer now, which says nothing about the record. The message holds no secret.
/// </summary>
internal sealed class RegistryUnavailableException(string message) : LdofException(message)
{
    /// <summary>It knows the credentials, and they may not read what was asked for.</summary>
    public bool IsForbidden { get; init; }
}
