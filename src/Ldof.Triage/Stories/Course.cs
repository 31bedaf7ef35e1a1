using Ldof.Core;

namespace Ldof.Triage.Stories;

/// <summary>What an incident's lead features did, pieced together from the histories in its messages.</summary>
internal sealed class Course
{
    public const int MostPoints = 200;

    private const int MostFeatures = 3;

    /// <summary>Each has led an alert. The list is replaced and never changed, so it may be handed out.</summary>
    public IReadOnlyList<FeatureHistory> Features { get; private set; } = [];

    public void Extend(Alert message)
    {
        var lead = message is { HasScore: true, Features: [var first, ..] } ? first.Name : null;
        var features = Features.ToList();
        foreach (var history in message.History)
        {
            if (features.FindIndex(known => known.Name == history.Name) is >= 0 and var at)
            {
                features[at] = Join(features[at], history);
            }
            else if (history.Name == lead && features.Count < MostFeatures)
            {
                features.Add(history.Times.Count <= MostPoints ? history : Join(history, history));
            }
        }

        Features = features.Count > 0 ? features : Features;
    }

    public void Clear() => Features = [];

    /// <summary>Beyond the bound the middle goes, since a person looks at how it began and how it stands.</summary>
    private static FeatureHistory Join(FeatureHistory earlier, FeatureHistory later)
    {
        var points = PointsOf(later).UnionBy(PointsOf(earlier), point => point.Time)
            .OrderBy(point => point.Time).ToList();
        if (points.Count > MostPoints)
        {
            points.RemoveRange(MostPoints / 2, points.Count - MostPoints);
        }

        return new(
            later.Name, points.ConvertAll(point => point.Time), points.ConvertAll(point => point.Value),
            points.Exists(point => point.Expected is not null) ? points.ConvertAll(point => point.Expected) : null);
    }

    private static IEnumerable<(long Time, double Value, double? Expected)> PointsOf(FeatureHistory history) =>
        history.Times.Select((time, i) => (time, history.Values[i], history.Expected?[i]));
}
