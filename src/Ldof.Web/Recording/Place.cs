namespace Ldof.Web.Recording;

/// <summary>Where something lies on a chart's axis.</summary>
/// <param name="At">Its event time in Unix milliseconds, or else its row or offset.</param>
internal readonly record struct Place(double At, bool IsTime)
{
    public static Place Of(long? ticks, long position) => ticks is { } time
        ? new((double)(time - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond, IsTime: true)
        : new(position, IsTime: false);
}
