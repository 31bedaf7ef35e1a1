using System.Runtime.InteropServices;
using Ldof.Core.Batches;
using Ldof.Core.Exact;
using Ldof.Core.Keys;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.Scoring;

namespace Ldof.Core.Engine;

/// <summary>
/// The paper's Algorithm 1 on events that are all at hand: each point is scored against all the others.
/// </summary>
internal sealed class WholeSet
{
    private readonly DetectorDefinition _detector;
    private readonly DetectorPartition _partition;
    private readonly List<(Points Batch, int Place)> _origins = [];
    private readonly long _dimensions;

    /// <summary>Prepares the points. Of events whose arrays differ in length, those with the commonest stay.</summary>
    public WholeSet(DetectorDefinition detector, DetectorPartition partition, IReadOnlyList<Observations> batches)
    {
        _detector = detector;
        _partition = partition;
        _dimensions = detector.Dimensions(KeepCommonestLayout(batches).Count);
        Batches = [.. batches.Select(new Preparer(detector).Prepare)];
        foreach (var batch in Batches)
        {
            for (var place = 0; place < batch.All.Length; place++)
            {
                if (batch.All[place].Dimensions > 0)
                {
                    _origins.Add((batch, place));
                }
            }
        }
    }

    public IReadOnlyList<Points> Batches { get; }

    /// <summary>How many points there are to score, which must be more than k.</summary>
    public int Count => _origins.Count;

    /// <returns>A score for each point that has any numbers, in order, and the findings, highest first.</returns>
    public (PointScore[] Scores, IEnumerable<Finding> Findings) Score(
        Action<int>? rowsDone = null, CancellationToken cancel = default)
    {
        var options = _detector.Options;
        var set = new PointSet(Rows(), (int)_dimensions, _detector.Scoring);
        var scores = set.ScoreAll(Environment.ProcessorCount, rowsDone, cancel);
        var threshold = new AlertThreshold(options.Method, options.MinScore);
        var top = TopN.Of(scores, options.Top, threshold);
        CountOutcomes(scores, threshold, top.Length);
        var alerts = new AlertBuilder(_detector, _partition);
        return (scores, top.Select(Describe));

        Finding Describe(int position, int index)
        {
            cancel.ThrowIfCancellationRequested();
            var (batch, place) = _origins[position];
            var point = batch.All[place];
            var evidence = new Evidence(set, position, set.Explain(position));
            var own = batch.OwnValuesOf(point);
            var alert = alerts.Build(point.Key, point.Origin, own, scores[position], index + 1, evidence);
            return new Finding(alert, point.Origin, evidence) { Trigger = point.Trigger };
        }
    }

    private static FeatureLayout KeepCommonestLayout(IReadOnlyList<Observations> batches)
    {
        Dictionary<FeatureLayout, int> counts = new() { [new FeatureLayout([])] = 0 };
        foreach (var batch in batches)
        {
            foreach (ref readonly var observation in batch.Events)
            {
                if (observation.Layout is { } layout)
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(counts, layout, out _)++;
                }
            }
        }

        // Events with the same names need not share one layout object.
        var commonest = counts.GroupBy(each => string.Join('\0', each.Key.Names))
            .MaxBy(alike => alike.Sum(each => each.Value))!
            .First().Key;
        foreach (var batch in batches)
        {
            foreach (ref var observation in batch.Events)
            {
                if (observation.Layout is { } layout && !commonest.Matches(layout))
                {
                    observation.Rejection = KeyRejections.WrongLength(layout.Count, commonest.Count);
                }
            }
        }

        return commonest;
    }

    private double[] Rows()
    {
        if (_dimensions * Count > Array.MaxLength)
        {
            throw new LdofException($"{Count} points of {_dimensions} numbers are more than can be scored at once. "
                + "Use fewer, or 'ldof replay'.");
        }

        var rows = new double[Count * _dimensions];
        var next = 0;
        foreach (var (batch, place) in _origins)
        {
            batch.ValuesOf(batch.All[place]).CopyTo(rows.AsSpan(next));
            next += (int)_dimensions;
        }

        return rows;
    }

    private void CountOutcomes(PointScore[] scores, AlertThreshold threshold, int alerts)
    {
        var tally = new Tally();
        foreach (var each in scores)
        {
            tally[threshold.Passes(each.Score) ? Counted.Outranked : threshold.OutcomeOf(each.Score)]++;
        }

        tally[Counted.Outranked] -= alerts;
        tally[Counted.Alerts] = alerts;
        tally[Counted.Unscored] = Batches.Sum(batch => batch.All.Length) - scores.Length;
        tally.MoveTo(_partition.Counters);
    }
}
