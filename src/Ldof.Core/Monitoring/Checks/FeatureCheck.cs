using Ldof.Core.Batches;
using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>A check of one feature, whose window tells when the feature is back.</summary>
internal abstract class FeatureCheck(int id, AlertReason reason) : Check(id, reason)
{
    public override bool IsAway(in Departure start, double value, in Band band) => band.Has(Band.AwayTo(start.Sign));
}
