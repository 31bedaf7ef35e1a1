using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Methods;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.Scoring;
using Ldof.Core.Windows;

namespace Ldof.Core.Exact;

/// <summary>The windows that a shard's points made due, each key's together and in order.</summary>
internal sealed class DueWindows(DetectorDefinition detector, int capacity, ViewArena arena) : INeighbourhoods
{
    private readonly PooledList<Neighbourhood> _due = new(capacity);

    public ViewArena Arena => arena;

    /// <summary>How many points get their first score from these.</summary>
    public int FirstScores
    {
        get
        {
            var count = 0;
            foreach (ref readonly var window in _due.Items)
            {
                count += window.Due;
            }

            return count;
        }
    }

    /// <summary>One more, to be filled in place.</summary>
    public ref Neighbourhood Add() => ref _due.Add();

    [MethodImpl(Hot.Path)]
    public void Score(Scores scores, ScoringTools tools)
    {
        var byPoint = scores.ByPoint;
        var slides = detector.Options.Slide is not null;
        foreach (ref readonly var window in _due.Items)
        {
            byPoint[window.Point] = slides ? ScoreWindow(window, scores, tools) : ScoreArrival(window, scores, tools);
        }
    }

    [MethodImpl(Hot.Path)]
    public void Dispose()
    {
        // Releasing a window's view releases its earlier ones too.
        for (var i = 0; i < _due.Count; i++)
        {
            if (i + 1 == _due.Count || _due[i + 1].Owner != _due[i].Owner)
            {
                _due[i].View.Release();
            }
        }

        _due.Dispose();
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

    private double ScoreArrival(in Neighbourhood window, Scores scores, ScoringTools tools)
    {
        var score = tools.Kernel.Value.Score(window.View);
        var threshold = AlertThreshold.At(detector, window.Sequence);
        if (threshold.Passes(score.Score))
        {
            scores.Candidates.Add(new Outlier(window, window.View.Count - 1, score));
        }
        else
        {
            tools.Tally[threshold.OutcomeOf(score.Score)]++;
        }

        return score.Score;
    }

    /// <summary>The paper's Algorithm 1 on the whole window. Returns the score of the newest point.</summary>
    private double ScoreWindow(Neighbourhood window, Scores scores, ScoringTools tools)
    {
        var set = new PointSet(Copy(window.View), window.View.Dimensions, detector.Scoring);
        var all = set.ScoreAll(threads: 1, rowsDone: _ => tools.OnProgress?.Invoke());
        var threshold = AlertThreshold.At(detector, window.Sequence);
        var top = TopN.Of(all, detector.Options.Top, threshold, Counts);
        scores.Candidates.AddRange(top.Select((position, index) =>
            new Outlier(window, position, all[position]) { Rank = index + 1, Explanation = set.Explain(position) }));

        // An event is scored at every slide that it lives through, and counted at its first: the top by the decider.
        for (var position = all.Length - window.Due; position < all.Length; position++)
        {
            var score = all[position].Score;
            scores.FirstAtSlides.Add((window.Events[position].Origin, score));
            if (!threshold.Passes(score))
            {
                tools.Tally[threshold.OutcomeOf(score)]++;
            }
            else if (!top.Contains(position))
            {
                tools.Tally[Counts(position) ? Counted.Outranked : Counted.SetAside]++;
            }
        }

        return all[^1].Score;

        bool Counts(int position) => detector.Rules.IsEmpty
            || OutlierCheck.AlarmFor(detector, window, position, all[position], set.Explain(position), 1) != null;
    }
}
