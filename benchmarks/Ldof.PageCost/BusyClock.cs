namespace Ldof.PageCost;

/// <summary>
/// The process's CPU time during its rounds: the time of a worker that keeps one core busy, whatever else the
/// machine does.
/// </summary>
internal sealed class BusyClock : TimeProvider
{
    private TimeSpan _used;
    private long _ticks;

    public TimeSpan Elapsed => TimeSpan.FromTicks(GetTimestamp());

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Volatile.Read(ref _ticks);

    public void Resume() => _used = Environment.CpuUsage.TotalTime;

    /// <summary>It moves only when told to, as asking the system costs far more than a real clock does.</summary>
    public void Advance()
    {
        var used = Environment.CpuUsage.TotalTime;
        Volatile.Write(ref _ticks, _ticks + (used - _used).Ticks);
        _used = used;
    }
}
