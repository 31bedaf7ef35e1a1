using Ldof.Core.Evaluation;
using Ldof.Core.Options;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.State;

namespace Ldof.Host.Tuning;

/// <summary>What one threshold gives on a sample.</summary>
/// <param name="Scored">The events that got a score.</param>
/// <param name="Above">Those of them that reach the threshold, before ranks and cooldown have their say.</param>
internal sealed record ThresholdResult(double MinScore, int Scored, int Above, int Alerts, LabelReport Labels);

/// <summary>Runs a sample through the worker's own stages, to count the very alerts it would send.</summary>
internal static class SampleReplay
{
    private const int BatchSize = 256;

    public static ThresholdResult Run(List<SampledEvent> events, DetectorDefinition detector, CancellationToken stop)
    {
        // The sample's events have been filtered, computed and summed up already.
        detector = DetectorDefinition.ForStream(detector.Options with { Where = null, Compute = [], Every = null });
        var stages = new InlineStages(detector);
        var context = new BatchContext(new("sample", null, PartitionState.Empty(detector), Counters.Discarded));
        var slides = detector.Options.Slide is not null;
        var labels = new LabelTally();
        var alerts = 0;

        // Under a slide an event has many scores: it counts with its first, or with the one that it alerts on.
        var scores = new double[events.Count];
        Array.Fill(scores, double.NaN);
        for (var first = 0; first < events.Count; first += BatchSize)
        {
            stop.ThrowIfCancellationRequested();
            using var decisions = stages.Run(Batch(events, first, context));
            var scored = decisions.Scores;
            labels.Add(scored, slides);
            for (var i = 0; i < scored.ByPoint.Length && !slides; i++)
            {
                scores[scored.Points.All[i].Origin.Position] = scored.ByPoint[i];
            }

            scored.FirstAtSlides.ForEach(each => scores[each.Origin.Position] = each.Score);
            foreach (var finding in decisions.Findings.Where(finding => finding.Alert.HasScore))
            {
                alerts++;
                scores[finding.Origin.Position] = finding.Alert.Score;
                if (finding.Origin.IsAnomaly is { } isAnomaly)
                {
                    labels.AddAlert(isAnomaly);
                }
            }
        }

        var minScore = detector.Options.MinScore;
        var above = scores.Count(score => score >= minScore);
        return new ThresholdResult(minScore, scores.Count(double.IsFinite), above, alerts, labels.Report());
    }

    /// <summary>An event's position is its place in the sample.</summary>
    private static Observations Batch(List<SampledEvent> events, int first, BatchContext context)
    {
        var batch = new Observations(context, BatchSize);
        for (var i = first; i < Math.Min(first + BatchSize, events.Count); i++)
        {
            var each = events[i];
            each.Values.CopyTo(batch.Reserve(each.Values.Length));
            batch.Add(each.Origin with { Position = i }, each.Layout, each.Key, each.Window);
        }

        return batch;
    }
}
