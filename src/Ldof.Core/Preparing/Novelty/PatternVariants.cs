using System.Buffers;

namespace Ldof.Core.Preparing.Novelty;

/// <summary>
/// Finds the variables that a pattern could not mask, such as a name in plain letters, from the key's other patterns.
/// A word is one if a known pattern has a star in its place, or if two other words have stood there.
/// </summary>
internal static class PatternVariants
{
    /// <summary>With fewer besides the one that differs, two messages have too little in common.</summary>
    private const int FewestSharedWords = 2;

    /// <summary>A word with one of these is news wherever it stands.</summary>
    private static readonly SearchValues<string> Trouble = SearchValues.Create(
        [
            "fail", "error", "exception", "fatal", "panic", "denied", "refused", "timeout", "abort", "corrupt",
            "invalid", "unreachable", "killed", "crash", "warn", "critical",
        ],
        StringComparison.OrdinalIgnoreCase);

    /// <summary>Takes note of a pattern that is met for the first time.</summary>
    /// <param name="variants">Each known pattern with each word masked, and a mark on those that two share.</param>
    /// <returns>Whether it is only a variant of known ones.</returns>
    public static bool Add(string pattern, RecentSet known, RecentSet variants)
    {
        var isVariant = variants.Has(SharedMark(RecentSet.HashOf(pattern)));
        var words = pattern.Split(' ');
        var others = words.Count(word => word != "*") - 1;
        var masked = Enumerable.Range(0, words.Length)
            .Where(i => !words[i].EndsWith('*') && !TellsOfTrouble(words[i]))
            .Select(i => RecentSet.HashOf(Masked(words, i)));
        foreach (var hash in masked.Distinct())
        {
            isVariant |= others >= FewestSharedWords && variants.Meet(hash) && variants.Meet(SharedMark(hash));
            isVariant |= others > 0 && known.Has(hash);
        }

        return isVariant;
    }

    private static double SharedMark(double hash) => -hash;

    /// <summary>A word with a hyphen is a name, whatever its parts say.</summary>
    private static bool TellsOfTrouble(string word) => !word.Contains('-') && word.AsSpan().ContainsAny(Trouble);

    /// <summary>As in a pattern, one star stands for a run of variables.</summary>
    private static string Masked(string[] words, int place)
    {
        var before = words[..place];
        var after = words[(place + 1)..];
        string[] star = before is [.., [.., '*']] ? [] : ["*"];
        return string.Join(' ', [.. before, .. star, .. after is ["*", .. var rest] ? rest : after]);
    }
}
