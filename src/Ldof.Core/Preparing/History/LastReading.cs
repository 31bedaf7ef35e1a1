using Ldof.Core.State;

namespace Ldof.Core.Preparing.History;

/// <summary>A history call that needs only the key's last value and its time.</summary>
internal abstract class LastReading : IHistory
{
    public bool HasReading { get; private set; }

    protected double LastValue { get; private set; }

    protected long LastTime { get; private set; }

    public double? Peek(double value, long time, ReadOnlySpan<double> details)
    {
        if (!HasReading || Compare(value, (double)(time - LastTime) / TimeSpan.TicksPerSecond) is not { } result)
        {
            return null;
        }

        return Math.Clamp(result, double.MinValue, double.MaxValue);
    }

    public void Remember(double value, long time, ReadOnlySpan<double> details)
    {
        if (!HasReading || Replaces(time))
        {
            HasReading = true;
            LastValue = value;
            LastTime = time;
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(HasReading);
        state.Write([LastValue]);
        state.Write(LastTime);
    }

    public void Load(StateReader state, int version)
    {
        HasReading = state.ReadFlag();
        LastValue = state.ReadFinite();
        LastTime = state.ReadTicks();
    }

    /// <param name="seconds">Since the last reading; negative for an event that is out of order.</param>
    protected abstract double? Compare(double value, double seconds);

    protected virtual bool Replaces(long time) => true;
}

internal sealed class Delta : LastReading
{
    protected override double? Compare(double value, double seconds) => value - LastValue;
}

internal sealed class Gap : LastReading
{
    protected override double? Compare(double value, double seconds) => Math.Max(seconds, 0);
}

/// <summary>
/// A counter's rise per second. A sample that is out of order gives no rate, since its lower count is no restart. Yet
/// the next rate starts from it, or one timestamp far ahead would silence the key.
/// </summary>
internal sealed class Rate : LastReading
{
    protected override double? Compare(double value, double seconds) =>
        seconds > 0 ? (value >= LastValue ? value - LastValue : value) / seconds : null;

    /// <summary>A rise within one instant counts towards the next rate.</summary>
    protected override bool Replaces(long time) => time != LastTime;
}
