using Ldof.Core.Batches;
using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>A check of one feature, whose window tells when the feature is back.</summary>
internal abstract class FeatureCheck(int id, AlertReason reason) : Check(id, reason)
{
    /// <summary>
    /// Whether it is about the value, and so has a band, and is over when the value is back. If not, it is over when
    /// its number is.
    /// </summary>
    public virtual bool IsOfValue => true;

    /// <summary>How a feature stands while it is away on this side.</summary>
    public Standing AwayTo(int sign) => !IsOfValue ? Standing.Odd : sign > 0 ? Standing.Above : Standing.Below;

    public override bool IsAway(in Departure start, double value, in Band band) => band.Has(AwayTo(start.Sign));
}
