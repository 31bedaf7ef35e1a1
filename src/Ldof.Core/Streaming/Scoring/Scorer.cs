using System.Diagnostics;
using System.Runtime.CompilerServices;
using Ldof.Core.Monitoring.Scoring;
using Ldof.Core.Numerics;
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
    private readonly Tally _tally = new();
    private ArrivalScorer? _scorer;
    private MonitorScorer? _monitor;

    [MethodImpl(Hot.Path)]
    public Scores Score(Neighbourhoods batch)
    {
        var startedAt = Stopwatch.GetTimestamp();
        var scores = new Scores(batch, detector.IsMonitor);
        var byPoint = scores.ByPoint;
        var slides = detector.Options.Slide is not null;
        foreach (var shard in batch.Shards)
        {
            foreach (ref readonly var window in shard.Due.Items)
            {
                byPoint[window.Point] = slides ? ScoreWindow(window, scores) : ScoreArrival(window, scores);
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

        _tally.MoveTo(batch.Points.Context.Counters);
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

    private double ScoreArrival(in Neighbourhood window, Scores scores)
    {
        var score = (_scorer ??= new ArrivalScorer(detector.Scoring)).Score(window.View);
        var threshold = detector.ThresholdAt(window.Sequence);
        if (threshold.Passes(score.Score))
        {
            scores.Candidates.Add(new Candidate(window, window.View.Count - 1, score));
        }
        else
        {
            _tally[threshold.OutcomeOf(score.Score)]++;
        }

        return score.Score;
    }

    /// <summary>The paper's Algorithm 1 on the whole window. Returns the score of the newest point.</summary>
    private double ScoreWindow(Neighbourhood window, Scores scores)
    {
        var set = new PointSet(Copy(window.View), window.View.Dimensions, detector.Scoring);
        var all = set.ScoreAll(threads: 1, rowsDone: _ => onProgress?.Invoke());
        var threshold = detector.ThresholdAt(window.Sequence);
        var key = scores.Points.All[window.Point].Key;
        var top = TopN.Of(all, detector.Options.Top, threshold, Counts);
        foreach (var (index, position) in top.Index())
        {
            scores.Candidates.Add(new Candidate(window, position, all[position], index + 1, set.Explain(position)));
        }

        // An event is scored at every slide that it lives through, and counted at its first: the top by the decider.
        for (var position = all.Length - window.Due; position < all.Length; position++)
        {
            var score = all[position].Score;
            scores.FirstAtSlides.Add((window.Events[position].Origin, score));
            if (!threshold.Passes(score))
            {
                _tally[threshold.OutcomeOf(score)]++;
            }
            else if (!top.Contains(position))
            {
                _tally[Counts(position) ? Counted.Outranked : Counted.SetAside]++;
            }
        }

        return all[^1].Score;

        bool Counts(int position) => detector.Rules.IsEmpty
            || detector.AlarmFor(window, position, all[position].Score, set.Explain(position), key) is not null;
    }
}
