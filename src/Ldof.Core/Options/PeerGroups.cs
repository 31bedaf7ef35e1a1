namespace Ldof.Core.Options;

/// <summary>
/// Under <c>--peers</c> a window belongs to a group. A group is one more entry of the key table, so it is saved,
/// restored and forgotten as a key is.
/// </summary>
internal static class PeerGroups
{
    /// <summary>The value of <c>--peers</c> that makes one group of all keys.</summary>
    public const string All = "all";

    /// <summary>Half a surrogate pair, which no key that was read from UTF-8 can hold.</summary>
    private const char Mark = '\uD800';

    private static readonly string OfAll = Mark.ToString();

    /// <param name="value">What the peers agree on; null for all.</param>
    public static string NameOf(string? value) => value is null ? OfAll : Mark + value;

    public static bool IsGroup(string? name) => name is [Mark, ..];
}
