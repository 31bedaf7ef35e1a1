namespace Ldof.Triage;

internal sealed record TriageOptions
{
    /// <summary>Null to make each incident a story of its own.</summary>
    public TimeSpan? Together { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>Null for no budget.</summary>
    public double? PagesPerDay { get; init; }

    /// <summary>Where people reach the page.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>Beyond so many, the oldest stories are forgotten early.</summary>
    public int MostIncidents { get; init; } = 150_000;
}
