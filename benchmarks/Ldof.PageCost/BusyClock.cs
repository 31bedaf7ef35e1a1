namespace Ldof.PageCost;

/// <summary>
/// The process's CPU time while it is started: the time of a worker that keeps one core busy, whatever else the
/// machine does.
/// </summary>
internal sealed class BusyClock : TimeProvider
{
    private TimeSpan _earlier;
    private TimeSpan? _startedAt;

    public TimeSpan Elapsed => _earlier + (Environment.CpuUsage.TotalTime - _startedAt ?? TimeSpan.Zero);

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Elapsed.Ticks;

    public void Start() => _startedAt = Environment.CpuUsage.TotalTime;

    public void Stop()
    {
        _earlier = Elapsed;
        _startedAt = null;
    }
}
