using System.Text;

namespace Ldof.Triage.Grouping;

internal static class KeyParts
{
    private const int Most = 16;

    /// <summary>The values of a key's fields, which a worker joins with bars and escapes with backslashes.</summary>
    public static string[] Of(string? key)
    {
        if (key is null || !key.Contains('\\') || !key.Contains('|'))
        {
            return key?.Split('|', Most) ?? [];
        }

        List<StringBuilder> parts = [new()];
        for (var i = 0; i < key.Length; i++)
        {
            if (key[i] == '|' && parts.Count < Most)
            {
                parts.Add(new());
            }
            else
            {
                parts[^1].Append(key.AsSpan(i) is ['\\', '|' or '\\', ..] ? key[++i] : key[i]);
            }
        }

        return [.. parts.Select(part => part.ToString())];
    }

    public static string Join(IEnumerable<string> parts) =>
        string.Join('|', parts.Select(part => part.Replace(@"\", @"\\").Replace("|", @"\|")));
}
