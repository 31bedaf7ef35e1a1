namespace Ldof.Core.Scaling;

/// <summary>
/// What a set's features are divided by, 0 for one that is known to be constant. Where the blend is to judge unscaled
/// features, their robust spreads follow in the same memory.
/// </summary>
internal readonly struct Scales(double[] values, int offset, int dimensions, bool withSpreads)
{
    public Scales(double[] divisors)
        : this(divisors, 0, divisors.Length, withSpreads: false)
    {
    }

    public Span<double> Divisors => values.AsSpan(offset, dimensions);

    /// <summary>Empty unless they are needed.</summary>
    public Span<double> Spreads => withSpreads ? values.AsSpan(offset + dimensions, dimensions) : [];

    public static bool NeedSpreads(ScoringOptions options) =>
        options.Method == ScoreMethod.Blend && options.Scale == ScaleKind.None;

    /// <summary>A feature's spread once it has been divided.</summary>
    public double ScaledSpread(int feature) => withSpreads ? Spreads[feature] : Math.Sign(Divisors[feature]);
}
