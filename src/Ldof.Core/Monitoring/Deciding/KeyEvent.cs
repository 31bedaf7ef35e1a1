namespace Ldof.Core.Monitoring.Deciding;

/// <summary>One of a key's events, as the deciding stage sees it.</summary>
/// <param name="number">How many its key has had, this one included.</param>
/// <param name="threshold">The lowest score that alerts.</param>
internal readonly ref struct KeyEvent(
    FeatureLayout layout, ReadOnlySpan<double> values, long number, long? time, double threshold)
{
    public FeatureLayout Layout { get; } = layout;

    public ReadOnlySpan<double> Values { get; } = values;

    public long Number { get; } = number;

    public long? Time { get; } = time;

    public double Threshold { get; } = threshold;
}
