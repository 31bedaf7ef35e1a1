using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;

namespace Ldof.Host.Output;

/// <summary>A number is null where the method does not say, and a limit also where no value would alert.</summary>
internal sealed record FeatureAccount(string Name, double Value, double? Expected, double? Low, double? High);

/// <summary>Why a point did or did not alert.</summary>
/// <param name="HeldBy">Null if it alerted.</param>
internal sealed record PointAccount(DateTime? Time, string? HeldBy, FeatureAccount[] Features)
{
    /// <summary>One for each point of a batch, in their order.</summary>
    public static PointAccount[] AllIn(Decisions decisions, DetectorDefinition detector)
    {
        var (points, scores) = (decisions.Points, decisions.Scores);
        var outcomes = scores.Candidates.ToLookup(each => each.Place, each => (Counted?)each.Outcome);

        // An incident that was waiting may be announced at a point that is no candidate.
        var alerted = decisions.Findings.Where(each => each.Alert.HasScore)
            .Select(each => (each.Alert.Key, each.Origin.Position, each.Origin.Element, each.Origin.Time))
            .ToHashSet();
        var accounts = new PointAccount[points.All.Length];
        for (var place = 0; place < accounts.Length; place++)
        {
            var point = points.All[place];
            var origin = point.Origin;
            var bands = scores.Bands.IsEmpty ? [] : scores.Bands[place].ToArray();

            // The bands are those of the values that were scored, which may be smoothed.
            var isScored = point.Dimensions > 0;
            var names = isScored ? detector.NamesOf(point.Key.Layout) : point.Key.Layout.Names;
            var values = (isScored ? points.ValuesOf(point) : points.OwnValuesOf(point)).ToArray();
            accounts[place] = new PointAccount(
                origin.Time is { } ticks ? new DateTime(ticks, DateTimeKind.Utc) : null,
                alerted.Contains((point.Key.Name, origin.Position, origin.Element, origin.Time))
                    ? null
                    : Reason(outcomes[place].LastOrDefault(), scores.ByPoint[place], bands),
                [.. values.Select((value, j) => j < bands.Length
                    ? new FeatureAccount(
                        names[j], value, Finite(bands[j].Expected), Finite(bands[j].Low), Finite(bands[j].High))
                    : new FeatureAccount(names[j], value, null, null, null))]);
        }

        return accounts;
    }

    private static double? Finite(double number) => double.IsFinite(number) ? number : null;

    private static string Reason(Counted? outcome, double score, Band[] bands) => outcome switch
    {
        Counted.SetAside => "direction_or_size",
        Counted.Outranked => "top",
        Counted.TooBrief => "for",
        Counted.Quiet => "quiet_before",
        Counted.Ongoing => "open_incident",
        Counted.Suppressed => "cooldown",
        _ when double.IsNaN(score) => "warming_up",
        _ when Array.Exists(bands, band => band.Has(Standing.UsualForTheTime)) => "usual_for_the_time",
        _ when Array.Exists(bands, band => band.Has(Standing.Returning)) => "returning",
        _ => "min_score",
    };
}
