using Ldof.Core.Numerics;
using Ldof.Core.Scaling;
using Ldof.Core.Search;

namespace Ldof.Core.Scoring;

/// <summary>A still set of more than k points, each scored against all the others.</summary>
internal sealed class PointSet : IPoints
{
    /// <summary>The points a thread takes at a time.</summary>
    private const int Chunk = 512;

    private readonly Rows _rows;
    private readonly ScoringOptions _options;
    private readonly Scales _scales;
    private readonly PointSpace _space;

    /// <param name="rows">The points, one after another.</param>
    public PointSet(ReadOnlySpan<double> rows, int dimensions, ScoringOptions options)
    {
        _rows = Rows.CopyOf(rows, dimensions);
        _options = options;
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(Count, options.K);
        _scales = MovingScale.Of(_rows, options.Scale, Scales.NeedSpreads(options));

        var (searched, scales) = options.Distance == DistanceKind.Mahalanobis ? Whitening.Of(_rows) : (_rows, _scales);
        var frame = new Frame(searched, scales.Divisors);
        var sketch = new Sketch(frame, [new BoxTree(searched, 0, frame)], Flat: null)
        {
            Fallback = new(() => new ExactTree(searched)),
        };
        _space = new PointSpace(searched, scales, sketch, 0);
    }

    public int Count => _rows.Count;

    public int Dimensions => _rows.Dimensions;

    public ReadOnlySpan<double> this[int position] => _rows[position];

    /// <param name="rowsDone">Told how many rows are done so far, by one thread at a time.</param>
    public PointScore[] ScoreAll(int threads, Action<int>? rowsDone = null, CancellationToken cancel = default)
    {
        var scores = new PointScore[Count];
        List<Action<PointScorer, int>> passes = [(scorer, i) => scores[i] = scorer.Score(_space, i)];
        if (_options.Method == ScoreMethod.Lof)
        {
            var lof = new LocalOutlierFactor(_space, _options.K);
            passes.AddRange(
                lof.FindKDistance,
                lof.FindReach,
                (scorer, i) => scores[i] = scores[i] with { Score = lof.Score(scorer, i) });
        }

        var progress = new Lock();
        var steps = 0L;
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancel };
        foreach (var pass in passes)
        {
            ForEachPoint(parallel, pass, done =>
            {
                lock (progress)
                {
                    steps += done;
                    rowsDone?.Invoke((int)(steps / passes.Count));
                }
            });
        }

        return scores;
    }

    /// <summary>One point's score. LOF still has to go through the whole set for it.</summary>
    public PointScore Score(int position) => _options.Method == ScoreMethod.Lof
        ? ScoreAll(threads: 1)[position]
        : new PointScorer(_options).Score(_space, position);

    public Explanation Explain(int position)
    {
        var near = new PointScorer(_options).Search.Nearest(_space, position, stopAtCopies: false);
        return Explainer.Explain(_rows, _scales.Divisors, position, near.ToArray());
    }

    /// <summary>Goes in the tree's order, so that each search finds in the cache what the one before it read.</summary>
    private void ForEachPoint(ParallelOptions parallel, Action<PointScorer, int> step, Action<int> chunkDone)
    {
        var order = _space.Sketch.Trees[0].Labels;
        Parallel.For(0, (Count + Chunk - 1) / Chunk, parallel, () => new PointScorer(_options), RunChunk, _ => { });

        PointScorer RunChunk(int chunk, ParallelLoopState loop, PointScorer scorer)
        {
            var positions = order.AsSpan(chunk * Chunk, Math.Min(Chunk, Count - (chunk * Chunk)));
            foreach (var position in positions)
            {
                parallel.CancellationToken.ThrowIfCancellationRequested();
                step(scorer, position);
            }

            chunkDone(positions.Length);
            return scorer;
        }
    }
}
