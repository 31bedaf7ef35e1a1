using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;

namespace Ldof.Core;

/// <summary>Scores a set of points that are all at hand, each against all the others, on every core.</summary>
public static class Outliers
{
    /// <summary>The score of each point, in order: NaN if it is filtered out, or lacks the past it needs.</summary>
    /// <param name="points">More than k points, each with one number for each feature.</param>
    /// <param name="options">Those of a window, such as a slide or a cooldown, do not apply.</param>
    /// <exception cref="LdofException">The options or a point cannot be used. The message says why.</exception>
    public static double[] Score(IReadOnlyCollection<double[]> points, DetectorOptions options)
    {
        var set = Prepare(points, options);
        var scored = set.Batches[0].All.ToArray().Where(point => point.Dimensions > 0);
        double[] scores = [.. Enumerable.Repeat(double.NaN, points.Count)];
        foreach (var (point, result) in scored.Zip(set.Score().Scores))
        {
            scores[point.Origin.Position] = result.Score;
        }

        return scores;
    }

    /// <summary>The top points that reach the minimum score, highest first, each with its explanation.</summary>
    /// <inheritdoc cref="Score"/>
    public static IReadOnlyList<Alert> Find(IReadOnlyCollection<double[]> points, DetectorOptions options) =>
        [.. Prepare(points, options).Score().Findings.Select(finding => finding.Alert)];

    private static WholeSet Prepare(IReadOnlyCollection<double[]> points, DetectorOptions options)
    {
        ArgumentNullException.ThrowIfNull(points);
        ArgumentNullException.ThrowIfNull(options);
        var detector = DetectorDefinition.ForWholeSet(options);
        var reader = new NumberReader(detector);
        var batch = new Observations(reader.Context, points.Count);
        foreach (var point in points)
        {
            reader.Read(point, key: null, time: null, batch);
        }

        var set = new WholeSet(detector, reader.Context.Partition, [batch]);
        if (set.Batches[0].Rejected is [var (position, rejection), ..])
        {
            throw new LdofException($"Point {position}: {rejection.Detail}");
        }

        return set.Count > options.K
            ? set
            : throw new LdofException(
                $"There are {set.Count} points, and a K of {options.K} needs {options.K + 1}. Give more, or lower K.");
    }
}
