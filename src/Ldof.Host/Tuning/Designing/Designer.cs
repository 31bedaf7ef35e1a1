using Ldof.Core;
using Ldof.Formats.Json;
using Ldof.Formats.Sources;
using Ldof.Host.Tuning.Profiling;

namespace Ldof.Host.Tuning.Designing;

/// <summary>Works out from a sample which detectors an experienced user would write.</summary>
internal static class Designer
{
    public const int MostDetectors = 12;

    /// <summary>More numbers than this are a vector, whose outliers are points and not single series.</summary>
    private const int MostFeatures = 32;

    /// <summary>Unless they come at a steady pace, as a status page that is polled does.</summary>
    private const int MostSteadyFeatures = 100;

    /// <summary>None where the records are best scored as plain points.</summary>
    /// <returns>Also the given options with the time that such points have, if they have one.</returns>
    public static (List<DetectorPlan> Plans, DetectorOptions Timed) Design(RecordSample sample, DetectorOptions given)
    {
        var events = sample.AsJson(given);

        // What a format gives the options is no choice of the user's.
        given = given with { Format = sample.Format, Compute = [] };
        var isMetric = sample.Format is not (null or RecordFormats.Text)
            && events is [var first, ..] && first.Value.AsSpan().IndexOf("},\"value\":"u8) > 0;
        var tables = EventTable.Of(events, given);
        var plans = tables
            .Where(table => table.Count > 0)
            .SelectMany(table => WithNewValues(
                isMetric ? [MetricDesign.Plan(table, sample)] : [.. PlansFor(table, given)], table, given))
            .Select(plan => plan with { Options = plan.Options with { Format = sample.Format } })
            .ToList();
        var names = DetectorPlan.Unique(plans.Select(plan => plan.Name));
        var timed = tables is [{ Unnest: [], TimeField: { IsComplete: true } time } only]
            ? given with { TimeField = given.TimeField ?? time.Name, TimeFormat = only.TimeFormat }
            : given;
        return ([.. plans.Zip(names, (plan, name) => plan with { Name = name })], timed);
    }

    private static List<DetectorPlan> WithNewValues(List<DetectorPlan> plans, EventTable table, DetectorOptions given)
    {
        var events = new EventDesign(table);

        // Plain points have one detector, which a note beside their numbers must not displace.
        var arePoints = plans is [] && (given.Features.Count > 0 || table.HasVectors
            || (table.Measurements().Count > 0 && given is { Format: null, New: null } && !events.HasLevels));
        var isWanted = given.New is not null || given.Features.Count == 0;
        return isWanted && !arePoints && events.NewValues(given.New) is { } plan
            ? [.. plans.Take(MostDetectors - 1), plan, .. plans.Skip(MostDetectors - 1)]
            : plans;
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
        if (table.HasVectors || kinds.Exists(kind =>
            kind.Measurements.Count > (kind.Key is { IsSteady: true } ? MostSteadyFeatures : MostFeatures)))
        {
            return [];
        }

        var hasSteadySeries = given.Format is null
            && kinds.Exists(kind => kind.Key is { IsSteady: true, Fields.Count: > 0 });
        return kinds is [] || events.IsChangeLog || (events.HasSigns && !hasSteadySeries)
            ? events.Plans()
            : kinds.SelectMany(kind => new SeriesDesign(kind).Plans());
    }
}
