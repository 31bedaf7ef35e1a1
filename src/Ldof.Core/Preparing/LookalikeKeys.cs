using System.Text.RegularExpressions;
using Ldof.Core.Keys;

namespace Ldof.Core.Preparing;

/// <summary>Notices two keys that differ only by padding or a no-break space, and so split one history.</summary>
internal sealed partial class LookalikeKeys(KeyTable keys)
{
    private const int MostRemembered = 1000;

    /// <summary>The keys with odd spaces, by their plain spelling.</summary>
    private readonly Dictionary<string, string> _odd = [];

    /// <summary>A warning if this key, which is about to be added, looks like a known one.</summary>
    public string? Check(string name)
    {
        var plain = name.AsSpan().ContainsAnyExceptInRange('!', '~') ? Plain(name) : name;
        var twin = plain != name && keys.Find(plain) is not null ? plain : _odd.GetValueOrDefault(plain);
        if (plain != name && _odd.Count < MostRemembered)
        {
            _odd.TryAdd(plain, name);
        }

        return twin is null || twin == name
            ? null
            : $"The keys {Shown(twin)} and {Shown(name)} differ only in their spaces, and each gets a history of its "
                + "own. If they are one, spell them alike where they are written.";
    }

    private static string Plain(string name) => Spaces().Replace(Padding().Replace(name, ""), " ");

    private static string Shown(string name) => SafeText.Quote(
        Spaces().Replace(name, spaces => string.Concat(spaces.Value.Select(c => c == ' ' ? " " : $"\\u{(int)c:x4}"))));

    /// <summary>At either end of a key or of one of its parts, and what has no width anywhere.</summary>
    [GeneratedRegex(@"(?<=^|[|=,])\s+|\s+(?=$|[|=,])|[\u200b\ufeff]")]
    private static partial Regex Padding();

    [GeneratedRegex(@"[\s\u200b\ufeff]+")]
    private static partial Regex Spaces();
}
