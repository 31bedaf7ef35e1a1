using Ldof.Core.Monitoring.Scoring;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Indexing;
using Ldof.Core.Streaming.Preparing;

namespace Ldof.Core.Streaming.Scoring;

/// <summary>A point whose score survived pruning and the threshold.</summary>
/// <param name="Position">The point's place in the window: the last, except at a slide.</param>
/// <param name="SlideRank">Its place among a slide's top n.</param>
/// <param name="Explanation">Set at a slide, whose neighbour search is too large to keep.</param>
internal readonly record struct Candidate(
    Neighbourhood Window, int Position, PointScore Score, int? SlideRank = null, Explanation? Explanation = null);

/// <summary>What a scorer makes of a batch, and the input of the deciding stage.</summary>
internal sealed class Scores : IDisposable
{
    private readonly Neighbourhoods _neighbourhoods;
    private readonly PooledList<double> _byPoint;
    private readonly PooledList<MonitorScore> _monitored;

    public Scores(Neighbourhoods neighbourhoods, bool isMonitor)
    {
        var count = neighbourhoods.Points.All.Length;
        _neighbourhoods = neighbourhoods;
        _byPoint = new PooledList<double>(count);
        _byPoint.Advance(count);
        _monitored = new PooledList<MonitorScore>(isMonitor ? count : 0);
        _monitored.Advance(isMonitor ? count : 0);
        ByPoint.Fill(double.NaN);
    }

    public Points Points => _neighbourhoods.Points;

    /// <summary>The score that each point got as it arrived; NaN if it got none.</summary>
    public Span<double> ByPoint => _byPoint.Items;

    /// <summary>Under the monitor, what it found in each point. The deciding stage makes a score of that.</summary>
    public Span<MonitorScore> Monitored => _monitored.Items;

    /// <summary>The events that a slide scored for the first time, which may be from earlier batches.</summary>
    public List<(EventOrigin Origin, double Score)> FirstAtSlides { get; } = [];

    /// <summary>In the order of arrival, and a slide's highest first.</summary>
    public List<Candidate> Candidates { get; } = [];

    public TimeSpan Elapsed { get; set; }

    public void Dispose()
    {
        _byPoint.Dispose();
        _monitored.Dispose();
        _neighbourhoods.Dispose();
    }
}
