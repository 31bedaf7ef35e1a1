using Ldof.Core.Scoring;

namespace Ldof.Core.Exact;

/// <summary>The last step of the paper's Algorithm 1.</summary>
internal static class TopN
{
    /// <summary>The positions of the highest scores that pass, highest first. Of equal ones the earlier wins.</summary>
    public static int[] Of(PointScore[] scores, int top, AlertThreshold threshold, Func<int, bool>? counts = null) =>
    [
        .. Enumerable.Range(0, scores.Length)
            .Where(position => threshold.Passes(scores[position].Score))
            .OrderByDescending(position => scores[position].Score)
            .Where(position => counts?.Invoke(position) ?? true)
            .Take(top),
    ];
}
