using Fastenshtein;

namespace Ldof.Core;

/// <summary>Finds the name that someone meant to type.</summary>
internal static class Spelling
{
    private const int LongestName = 200;

    /// <summary>The closest of the known names, or null when none is close.</summary>
    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        var wanted = typed.ToUpperInvariant();
        var tolerance = (wanted.Length + 1) / 3;
        string? nearest = null;
        var least = int.MaxValue;
        foreach (var name in known.Where(name => name.Length <= LongestName))
        {
            var candidate = name.ToUpperInvariant();
            var edits = Levenshtein.Distance(wanted, candidate);

            // 'rpm' is many edits from 'motor.rpm', and 'temp' from 'Temp (C)', yet each is the likely meaning.
            var isPart = Math.Min(wanted.Length, candidate.Length) >= 3
                && (candidate.Contains(wanted, StringComparison.Ordinal)
                    || wanted.Contains(candidate, StringComparison.Ordinal));
            var isSwap = edits == 2 && candidate.Order().SequenceEqual(wanted.Order());
            if (edits < least && (edits <= tolerance || isPart || isSwap))
            {
                nearest = name;
                least = edits;
            }
        }

        return nearest;
    }

    /// <summary>A sentence that suggests the nearest name, after a space; empty when none is close.</summary>
    public static string Suggestion(string typed, IEnumerable<string> known) =>
        Nearest(typed, known) is { } nearest ? $" Did you mean '{SafeText.ForTerminal(nearest)}'?" : "";
}
