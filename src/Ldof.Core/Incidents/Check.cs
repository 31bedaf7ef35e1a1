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

    /// <summary>Whether a feature that left by this check has still not come back.</summary>
    /// <param name="expected">Where the feature would be by now, had it not left.</param>
    public virtual bool IsAway(in Departure start, double value, double expected)
    {
        if (start.Sign == 0)
        {
            return value == start.Value;
        }

        // At night the season may come near to an outage's 0, but a value that has not moved is not back.
        var gap = start.Sign * (value - expected);
        return gap > start.Size / 2 || gap > 4 * Math.Abs(value - start.Value);
    }
}

/// <summary>The parts of a sentence that every check words alike.</summary>
/// <param name="Is">The verb before the value: "is", or for a running mean "averages".</param>
internal readonly record struct Wording(string Is, string Value, string Expected);
