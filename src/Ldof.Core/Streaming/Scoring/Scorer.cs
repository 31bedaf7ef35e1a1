using System.Diagnostics;
using Ldof.Core.Monitoring.Scoring;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Indexing;
using Ldof.Core.Windows;

namespace Ldof.Core.Streaming.Scoring;

/// <summary>
/// The third stage, from neighbourhoods to scores, with the pruning. It keeps nothing between batches, so any scorer
/// can take any key.
/// </summary>
/// <param name="onProgress">Called now and then during a long slide.</param>
internal sealed class Scorer(DetectorDefinition detector, Action? onProgress = null)
{
    private ArrivalScorer? _scorer;
    private MonitorScorer? _monitor;

    public Scores Score(Neighbourhoods batch)
    {
        var startedAt = Stopwatch.GetTimestamp();
        var scores = new Scores(batch, detector.IsMonitor);
        var byPoint = scores.ByPoint;
        var outcomes = default(Outcomes);
        var slides = detector.Options.Slide is not null;
        foreach (var shard in batch.Shards)
        {
            foreach (ref readonly var window in shard.Due.Items)
            {
                byPoint[window.Point] =
                    slides ? ScoreWindow(window, scores, ref outcomes) : ScoreArrival(window, scores, ref outcomes);
            }

            foreach (ref readonly var monitored in shard.Monitored.Items)
            {
                _monitor ??= new MonitorScorer(detector.Scoring);
                scores.Monitored[monitored.Point] = _monitor.Score(monitored.View);
                byPoint[monitored.Point] = 0;
            }
        }

        if (batch.Points.Order.Keys > 1)
        {
            scores.Candidates.Sort((a, b) => PlaceOf(a).CompareTo(PlaceOf(b)));
        }

        outcomes.AddTo(batch.Points.Context.Counters);
        scores.Elapsed = Stopwatch.GetElapsedTime(startedAt);
        return scores;
    }

    private static (int, long, int) PlaceOf(in Candidate candidate) =>
        (candidate.Window.Point, candidate.Window.Sequence, candidate.SlideRank ?? 0);

    private static double[] Copy(in WindowView view)
    {
        var rows = new double[checked(view.Count * view.Dimensions)];
        for (var position = 0; position < view.Count; position++)
        {
            view[position].CopyTo(rows.AsSpan(position * view.Dimensions));
        }

        return rows;
    }

    private double ScoreArrival(in Neighbourhood window, Scores scores, ref Outcomes outcomes)
    {
        var score = (_scorer ??= new ArrivalScorer(detector.Scoring)).Score(window.View);
        if (outcomes.Passes(score.Score, detector.ThresholdAt(window.Sequence)))
        {
            scores.Candidates.Add(new Candidate(window, window.View.Count - 1, score));
        }

        return score.Score;
    }

    /// <summary>The paper's Algorithm 1 on the whole window. Returns the score of the newest point.</summary>
    private double ScoreWindow(in Neighbourhood window, Scores scores, ref Outcomes outcomes)
    {
        var set = new PointSet(Copy(window.View), window.View.Dimensions, detector.Scoring);
        var all = set.ScoreAll(threads: 1, rowsDone: _ => onProgress?.Invoke());
        var threshold = detector.ThresholdAt(window.Sequence);
        var key = scores.Points.All[window.Point].Key;
        var copy = window;
        var top = TopN.Of(all, detector.Options.Top, threshold, position => detector.Rules.IsEmpty
            || detector.AlarmFor(copy, position, all[position].Score, set.Explain(position), key) is not null);
        foreach (var (index, position) in top.Index())
        {
            scores.Candidates.Add(new Candidate(window, position, all[position], index + 1, set.Explain(position)));
        }

        // An event is scored at every slide that it lives through, and counted at its first.
        var firstNew = all.Length - window.Due;
        var outranked = -top.Count(position => position >= firstNew);
        for (var position = firstNew; position < all.Length; position++)
        {
            outranked += outcomes.Passes(all[position].Score, threshold) ? 1 : 0;
            scores.FirstAtSlides.Add((window.Events[position].Origin, all[position].Score));
        }

        scores.Points.Context.Counters.Add(Counted.Outranked, outranked);
        return all[^1].Score;
    }
}
