using System.Text.Json;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Pipeline.Watching;
using Ldof.Web.Recording;

namespace Ldof.Web.Tests.Support;

/// <summary>Alerts with the sets they were scored in.</summary>
internal static class Scenes
{
    public const int K = 10;

    private static readonly BatchContext Context = new(new DetectorPartition(
        "events", 0, Restorer.Empty(DetectorDefinition.ForStream(new())), new Counters()));

    public static PageHeading Heading { get; } = new("events", [new("k", "10")], 1.5);

    /// <summary>A cloud around (100, 200, ...), whose last point is far out in its last feature.</summary>
    public static AlertScene Spike(int features, int count = 100)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, count * features)
            .Select(i => (100.0 * (1 + (i % features))) + random.NextDouble()).ToArray();
        rows[^1] = (100 * features) + 5;
        return LastOf(rows, features);
    }

    public static AlertScene LastOf(double[] rows, int features)
    {
        var points = new PointSet(rows, features, new ScoringOptions { K = K });
        var last = points.Count - 1;
        var explanation = points.Explain(last);
        var score = points.Score(last);
        var described = rows[^features..].Select(
            (value, j) => new AlertFeature($"f{j + 1}", value, explanation.Expected[j], explanation.Shares[j]));
        var alert = new Alert
        {
            Source = new RecordSource("events", 0, last),
            Score = score.Score,
            KnnDistance = score.KnnDistance,
            InnerDistance = score.InnerDistance,
            Rank = 1,
            K = K,
            WindowSize = points.Count,
            Features = [.. described.OrderByDescending(feature => feature.Share)],
            Event = JsonSerializer.SerializeToUtf8Bytes(points[last].ToArray()),
        };
        return new AlertScene(alert, points, last, explanation);
    }

    public static AlertScene At(this AlertScene scene, long position, double score, string? key = null) => scene with
    {
        Alert = scene.Alert with
        {
            Source = scene.Alert.Source with { Position = position },
            Score = score,
            Key = key,
        },
    };

    /// <summary>A batch with no points, of a partition of the topic "events".</summary>
    public static Points NoPoints() => new(Context, capacity: 1, values: 1);

    public static void OnAlert(this IDetectionWatcher watcher, AlertScene scene)
    {
        using var points = NoPoints();
        var evidence = new Evidence(scene.Points, scene.Position, scene.Explanation);
        watcher.OnBatch(new WatchedBatch(points, [], [new Finding(scene.Alert, default, evidence)]));
    }
}
