using Ldof.Core;
using Ldof.Formats.Json;
using Ldof.Host.Tuning.Profiling;

namespace Ldof.Host.Tuning.Designing;

/// <summary>Works out from a sample which detectors an experienced user would write.</summary>
internal static class Designer
{
    public const int MostDetectors = 12;

    /// <summary>More numbers than this are a vector, whose outliers are points and not single series.</summary>
    private const int MostFeatures = 32;

    /// <summary>None where the records are best scored as plain points.</summary>
    public static List<DetectorPlan> Plans(RecordSample sample, DetectorOptions given)
    {
        var plans = EventTable.Of(JsonFilter.Kept(sample.Records, given), given)
            .Where(table => table.Count > 0)
            .SelectMany(table => PlansFor(table, given))
            .ToList();
        var names = DetectorPlan.Unique(plans.Select(plan => plan.Name));
        return [.. plans.Zip(names, (plan, name) => plan with { Name = name })];
    }

    private static IEnumerable<DetectorPlan> PlansFor(EventTable table, DetectorOptions given)
    {
        var events = new EventDesign(table);
        if (table.Times is [])
        {
            var isPlain = given.Features.Count > 0 || table.HasVectors || table.Measurements().Count > 0;
            return isPlain || events.Rarities() is not { } rarities ? [] : [rarities];
        }

        if (given.Features.Count > 0)
        {
            var isVector = given.Features.Count > MostFeatures || given.Features.Any(PathTree.IsSpread);
            return isVector ? [] : [new SeriesDesign(new RecordKind(table, given.Features, given)).ForNamedFeatures()];
        }

        var kinds = RecordKind.AllIn(table, given).Take(2 * MostDetectors).ToList();
        if (table.HasVectors || kinds.Exists(kind => kind.Measurements.Count > MostFeatures))
        {
            return [];
        }

        var hasSteadySeries = kinds.Exists(kind => kind.Key is { IsSteady: true, Fields.Count: > 0 });
        return kinds is [] || events.IsChangeLog || (events.HasSigns && !hasSteadySeries)
            ? events.Plans()
            : kinds.SelectMany(kind => new SeriesDesign(kind).Plans());
    }
}
