using Ldof.Core.Batches;

namespace Ldof.Core.Incidents;

/// <summary>One way in which a feature can be unusual, as far as its incident needs to know.</summary>
/// <param name="id">Names it in saved state, so it is never reused.</param>
internal abstract class Check(int id, AlertReason reason)
{
    public int Id => id;

    public AlertReason Reason => reason;

    /// <summary>What follows the subject in an alert's summary, such as "rose to 994 from about 121".</summary>
    public abstract string Describe(in Departure departure, Wording words);

    /// <summary>The same for a departure that has lasted so long that it is accepted.</summary>
    public virtual string DescribeSettled(Wording words) =>
        $"has settled at {words.Value} from about {words.Expected}";

    /// <summary>False if the value is not what is unusual, so that it is neither too high nor too low.</summary>
    public virtual bool HasDirection => true;

    /// <summary>Whether it is found only once it has lasted, so that <c>--for</c> need not wait.</summary>
    public virtual bool HasLasted => false;

    /// <summary>Whether a feature that left by this check has still not come back.</summary>
    /// <param name="band">The default under a method that has none.</param>
    public abstract bool IsAway(in Departure start, double value, in Band band);
}
