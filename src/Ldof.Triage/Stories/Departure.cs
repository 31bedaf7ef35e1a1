using Ldof.Core;

namespace Ldof.Triage.Stories;

/// <summary>Which feature left its expected value, which way and how far. A silence has none of the three.</summary>
internal readonly record struct Departure(string Feature, int Direction, double Size)
{
    public static Departure Of(Alert alert)
    {
        if (alert.Features is not [var lead, ..])
        {
            return new("", 0, 0);
        }

        var gap = (lead.Smoothed ?? lead.Value) - lead.Expected;
        return new(lead.Name, Math.Sign(gap), Math.Min(Math.Abs(gap), double.MaxValue));
    }

    public bool HasSideOf(Departure other) => Feature == other.Feature && Direction == other.Direction;
}
