namespace Ldof.Core;

/// <summary>All that decides a point's score, apart from the set it is scored against.</summary>
internal sealed record ScoringOptions
{
    public int K { get; init; } = 50;

    public ScaleKind Scale { get; init; } = ScaleKind.Robust;

    public DistanceKind Distance { get; init; } = DistanceKind.Squared;

    public ScoreMethod Method { get; init; } = ScoreMethod.Ldof;
}
