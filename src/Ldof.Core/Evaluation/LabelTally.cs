using System.Runtime.InteropServices;
using Ldof.Core.Engine;

namespace Ldof.Core.Evaluation;

/// <summary>
/// Gathers labelled scores in bounded memory. The ROC AUC is exact for up to <paramref name="mostBins"/> different
/// scores. Beyond that, scores that agree in their leading bits (at first, to 1 part in 65,536) count as ties.
/// </summary>
internal sealed class LabelTally(int mostBins = 1 << 20)
{
    private const int FirstBitsDropped = 36;

    private Dictionary<long, Bin> _bins = [];
    private int _bitsDropped;
    private long _anomalies;
    private long _alerts;
    private long _hits;

    /// <summary>
    /// A stream's events with their first scores, which a slide gives only in a later batch, if at all.
    /// </summary>
    public void Add(Decisions batch, bool slides)
    {
        var points = batch.Points.All;
        var scores = batch.Scores;
        for (var i = 0; i < points.Length; i++)
        {
            if (points[i].Origin.IsAnomaly is { } isAnomaly)
            {
                Add(slides ? double.NaN : scores.ByPoint[i], isAnomaly);
            }
        }

        foreach (var (origin, score) in scores.FirstAtSlides)
        {
            if (origin.IsAnomaly is { } isAnomaly)
            {
                AddScore(score, isAnomaly);
            }
        }
    }

    /// <param name="score">Not negative; NaN for a row that got none.</param>
    public void Add(double score, bool isAnomaly)
    {
        _anomalies += isAnomaly ? 1 : 0;
        if (!double.IsNaN(score))
        {
            AddScore(score, isAnomaly);
        }
    }

    /// <summary>Counts an alert, whose row is also added.</summary>
    public void AddAlert(bool isAnomaly)
    {
        _alerts++;
        _hits += isAnomaly ? 1 : 0;
    }

    public LabelReport Report() => new(_anomalies, _alerts, _hits, RocAuc());

    private void AddScore(double score, bool isAnomaly)
    {
        // The bits of doubles that are not negative sort as the numbers do.
        var bits = BitConverter.DoubleToInt64Bits(Math.Abs(score));
        Count(bits >> _bitsDropped, isAnomaly ? new Bin(0, 1) : new Bin(1, 0));
        while (_bins.Count > mostBins)
        {
            Coarsen(_bitsDropped == 0 ? FirstBitsDropped : 2);
        }
    }

    /// <summary>The Mann-Whitney count of (anomaly, normal) pairs in the right order, over all such pairs.</summary>
    private double? RocAuc()
    {
        double normal = 0, anomalous = 0, wins = 0;
        foreach (var bin in _bins.OrderBy(entry => entry.Key).Select(entry => entry.Value))
        {
            wins += bin.Anomalous * (normal + (bin.Normal / 2.0));
            normal += bin.Normal;
            anomalous += bin.Anomalous;
        }

        return normal > 0 && anomalous > 0 ? wins / (normal * anomalous) : null;
    }

    private void Coarsen(int bits)
    {
        var finer = _bins;
        _bins = [];
        _bitsDropped += bits;
        foreach (var (key, bin) in finer)
        {
            Count(key >> bits, bin);
        }
    }

    private void Count(long key, Bin more)
    {
        ref var bin = ref CollectionsMarshal.GetValueRefOrAddDefault(_bins, key, out _);
        bin = new Bin(bin.Normal + more.Normal, bin.Anomalous + more.Anomalous);
    }

    private readonly record struct Bin(long Normal, long Anomalous);
}
