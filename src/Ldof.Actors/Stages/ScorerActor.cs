using System.Diagnostics;
using Ldof.Actors.Batches;
using Ldof.Actors.Watching;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Ranking;
using Ldof.Core.Windows;

namespace Ldof.Actors.Stages;

/// <summary>Scores views and prunes. It keeps nothing between batches, so any scorer can take any key.</summary>
internal sealed class ScorerActor(DetectorSetup setup) : StageActor<ScoreViews>
{
    private ArrivalScorer? _scorer;

    protected override object Answer(ScoreViews request)
    {
        var batch = request.Batch;
        var startedAt = Stopwatch.GetTimestamp();
        var outcomes = default(Outcomes);
        var slides = setup.Options.Slide is not null;
        batch.Scores.AsSpan(0, batch.Count).Fill(double.NaN);
        foreach (var i in batch.Order.Records)
        {
            batch.Scores[i] = batch.Placements[i].Due == 0 ? double.NaN
                : slides ? ScoreWindow(batch, i, ref outcomes)
                : ScoreArrival(batch, i, ref outcomes);
        }

        if (batch.Order.Keys > 1)
        {
            batch.Candidates.Sort((a, b) => (a.Record, a.SlideRank ?? 0).CompareTo((b.Record, b.SlideRank ?? 0)));
        }

        outcomes.AddTo(setup.CountersFor(batch));
        setup.Batches.Scored(batch, Stopwatch.GetElapsedTime(startedAt));
        return batch;
    }

    private static double[] Copy(in WindowView view)
    {
        var rows = new double[checked(view.Count * view.Dimensions)];
        for (var position = 0; position < view.Count; position++)
        {
            view[position].CopyTo(rows.AsSpan(position * view.Dimensions));
        }

        return rows;
    }

    private double ScoreArrival(Batch batch, int record, ref Outcomes outcomes)
    {
        ref var placed = ref batch.Placements[record];
        var score = (_scorer ??= new ArrivalScorer(setup.Options.Scoring)).Score(placed.View);
        if (outcomes.Passes(score.Score, setup.Options.ThresholdAt(placed.Sequence)))
        {
            batch.Candidates.Add(new Candidate(record, batch.Tracks[record]!, placed, placed.View.Count - 1, score));
        }

        return score.Score;
    }

    /// <summary>The paper's Algorithm 1 on the whole window. Returns the score of the newest point.</summary>
    private double ScoreWindow(Batch batch, int record, ref Outcomes outcomes)
    {
        ref var placed = ref batch.Placements[record];
        var points = new PointSet(Copy(placed.View), placed.View.Dimensions, setup.Options.Scoring);
        var scores = points.ScoreAll(threads: 1, rowsDone: _ => setup.StallDetector.Beat());
        var threshold = setup.Options.ThresholdAt(placed.Sequence);
        var top = TopN.Of(scores, setup.Options.Top, threshold);
        foreach (var (index, position) in top.Index())
        {
            batch.Candidates.Add(new Candidate(
                record, batch.Tracks[record]!, placed, position, scores[position], index + 1,
                points.Explain(position)));
        }

        // An event is scored at every slide that it lives through, and counted at its first.
        var firstNew = scores.Length - placed.Due;
        var outranked = -top.Count(position => position >= firstNew);
        foreach (var score in scores.AsSpan(firstNew))
        {
            outranked += outcomes.Passes(score.Score, threshold) ? 1 : 0;
        }

        setup.CountersFor(batch).Add(Counted.Outranked, outranked);
        return scores[^1].Score;
    }
}
