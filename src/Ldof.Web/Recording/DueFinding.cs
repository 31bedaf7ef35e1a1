using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Methods;

namespace Ldof.Web.Recording;

/// <summary>A finding, and how many of its batch's points had arrived when it came about.</summary>
internal readonly record struct DueFinding(Finding Finding, int After)
{
    /// <summary>Each key's findings in order. Events with no key go by the empty name.</summary>
    public static Dictionary<string, Queue<DueFinding>> ByKey(Points points, IReadOnlyList<Finding> findings)
    {
        Dictionary<string, Queue<DueFinding>> byKey = [];
        var arrived = 0;
        foreach (var finding in findings)
        {
            arrived = finding.Alert is { Reason: AlertReason.Silence or AlertReason.New }
                or { Outcome: IncidentOutcome.Forgotten }
                ? BeforeRecord(points, arrived, finding.Trigger)
                : AfterOwnPoint(points.All, arrived, finding);
            var key = finding.Alert.Key ?? "";
            byKey.TryAdd(key, []);
            byKey[key].Enqueue(new DueFinding(finding, arrived));
        }

        return byKey;
    }

    /// <summary>Positions need not rise, so it goes by their order of arrival.</summary>
    private static int BeforeRecord(Points points, int next, long position)
    {
        var arrival = points.End.Arrivals.GetValueOrDefault(position);
        while (next < points.All.Length && points.End.Arrivals.GetValueOrDefault(points.All[next].Trigger) < arrival)
        {
            next++;
        }

        return next;
    }

    private static int AfterOwnPoint(ReadOnlySpan<Point> points, int next, Finding finding)
    {
        var origin = finding.Origin;
        for (var i = Math.Max(next - 1, 0); i < points.Length; i++)
        {
            // One record may close several of a key's intervals, which only their times tell apart.
            ref readonly var point = ref points[i];
            if (point.Trigger == finding.Trigger && point.Key.Name == finding.Alert.Key
                && !(point.Origin.Position == origin.Position && point.Origin.Time < origin.Time))
            {
                return i + 1;
            }
        }

        return next;
    }
}
