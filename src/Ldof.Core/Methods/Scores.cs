using Ldof.Core.Batches;

namespace Ldof.Core.Methods;

/// <summary>What a scorer makes of a batch's points.</summary>
internal sealed class Scores : IDisposable
{
    private readonly PooledList<double> _byPoint;
    private readonly PooledList<double[]?> _usual = new(0);

    public Scores(int points)
    {
        _byPoint = new PooledList<double>(points);
        _byPoint.Advance(points);
        ByPoint.Fill(double.NaN);
    }

    /// <summary>The score that each point got as it arrived; NaN if it got none.</summary>
    public Span<double> ByPoint => _byPoint.Items;

    /// <summary>For each point, its features' usual values at that time. Empty if the method knows of none.</summary>
    public ReadOnlySpan<double[]?> Usual => _usual.Items;

    /// <summary>The events that a slide scored for the first time, which may be from earlier batches.</summary>
    public List<(EventOrigin Origin, double Score)> FirstAtSlides { get; } = [];

    /// <summary>Those of one point are in the order in which they are to be judged.</summary>
    public List<Candidate> Candidates { get; } = [];

    public TimeSpan Elapsed { get; set; }

    /// <summary>Makes room for them, for a method that knows of any.</summary>
    public Span<double[]?> OpenUsual()
    {
        if (_usual.Count == 0)
        {
            _usual.Reserve(_byPoint.Count).Clear();
            _usual.Advance(_byPoint.Count);
        }

        return _usual.Items;
    }

    public void Dispose()
    {
        _byPoint.Dispose();
        _usual.Dispose();
    }
}
