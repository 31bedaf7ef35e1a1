namespace Ldof.Web.Recording;

/// <summary>
/// Holds the time spent on pictures and excerpts to a small share of one core, with a reserve for bursts. Their time
/// is reckoned from their size: a stopwatch would charge for garbage collections and for waiting on a busy processor.
/// </summary>
internal sealed class DrawingBudget(TimeProvider time)
{
    private const double ShareOfCore = 0.005;
    private const double ReserveSeconds = 0.05;
    private const double SecondsForExcerpts = 100e-6;
    private const double SecondsPerPoint = 30e-9;
    private const double SecondsPerNumber = 4e-9;

    private long _lastTimestamp = time.GetTimestamp();
    private double _seconds = ReserveSeconds;

    /// <param name="scene">Null for a message that has no neighbours to draw.</param>
    public bool TrySpend(AlertScene? scene)
    {
        var now = time.GetTimestamp();
        var earned = ShareOfCore * time.GetElapsedTime(_lastTimestamp, now).TotalSeconds;
        _seconds = Math.Min(ReserveSeconds, _seconds + earned);
        _lastTimestamp = now;
        if (_seconds <= 0)
        {
            return false;
        }

        // Going into debt lets a picture through that costs more than the whole reserve.
        _seconds -= SecondsForExcerpts;
        if (scene is { } drawn)
        {
            var points = Picture.MostOthers + Math.Min(drawn.Explanation.Neighbours.Length, Picture.MostNeighbours);
            _seconds -= points * (SecondsPerPoint + (SecondsPerNumber * drawn.Points.Dimensions));
        }

        return true;
    }
}
