using Ldof.Core.Batches;

namespace Ldof.Core.Methods;

/// <summary>What a scorer makes of a batch's points.</summary>
internal sealed class Scores : IDisposable
{
    private readonly PooledList<double> _byPoint;
    private readonly PooledList<ReadOnlyMemory<Band>> _bands = new(0);

    public Scores(int points)
    {
        _byPoint = new PooledList<double>(points);
        _byPoint.Advance(points);
        ByPoint.Fill(double.NaN);
    }

    /// <summary>The score that each point got as it arrived; NaN if it got none.</summary>
    public Span<double> ByPoint => _byPoint.Items;

    /// <summary>For each point, what was expected of its features. Empty if the method does not say.</summary>
    public ReadOnlySpan<ReadOnlyMemory<Band>> Bands => _bands.Items;

    /// <summary>The events that a slide scored for the first time, which may be from earlier batches.</summary>
    public List<(EventOrigin Origin, double Score)> FirstAtSlides { get; } = [];

    /// <summary>Those of one point are in the order in which they are to be judged.</summary>
    public List<Candidate> Candidates { get; } = [];

    public TimeSpan Elapsed { get; set; }

    /// <summary>Makes room for them, for a method that knows of any.</summary>
    public Span<ReadOnlyMemory<Band>> OpenBands()
    {
        if (_bands.Count == 0)
        {
            _bands.Reserve(_byPoint.Count).Clear();
            _bands.Advance(_byPoint.Count);
        }

        return _bands.Items;
    }

    public void Dispose()
    {
        _byPoint.Dispose();
        _bands.Dispose();
    }
}
