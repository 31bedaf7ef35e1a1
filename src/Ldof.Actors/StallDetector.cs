namespace Ldof.Actors;

/// <summary>
/// Tells a stuck pipeline from an idle or waiting one. Only the pipeline's own computing counts as work here, so no
/// broker or registry can make it look stuck.
/// </summary>
internal sealed class StallDetector(TimeProvider time)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private int _working;
    private long _lastBeat;

    public bool IsStuck =>
        Volatile.Read(ref _working) > 0 && time.GetElapsedTime(Volatile.Read(ref _lastBeat)) > Patience;

    public Work Begin()
    {
        if (Volatile.Read(ref _working) == 0)
        {
            Beat();
        }

        Interlocked.Increment(ref _working);
        return new Work(this);
    }

    public void Beat() => Volatile.Write(ref _lastBeat, time.GetTimestamp());

    internal readonly struct Work(StallDetector owner) : IDisposable
    {
        public void Dispose()
        {
            owner.Beat();
            Interlocked.Decrement(ref owner._working);
        }
    }
}
