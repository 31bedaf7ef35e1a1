namespace Ldof.Core;

/// <summary>Whether a message tells of trouble or of its end.</summary>
public enum AlertStatus
{
    /// <summary>It opens an incident, or brings news of one.</summary>
    Firing,

    /// <summary>It ends an incident.</summary>
    Resolved,
}

/// <summary>What an event is unlike.</summary>
public enum AlertReason
{
    /// <summary>Its neighbours, by a method other than the monitor.</summary>
    Outlier,

    /// <summary>The levels that the feature has held.</summary>
    Level,

    /// <summary>The feature's usual moves from where it just was.</summary>
    Change,

    /// <summary>What the feature was at this time of the day or week.</summary>
    Season,

    /// <summary>The feature's usual liveliness.</summary>
    Stuck,

    /// <summary>The ways in which the key's features usually go together.</summary>
    Combination,

    /// <summary>There is no event: the key has stopped sending.</summary>
    Silence,

    /// <summary>How widely the feature usually swings.</summary>
    Spread,

    /// <summary>The key's peers at that moment.</summary>
    Peers,

    /// <summary>What it should be: it has reached its limit, or is heading there.</summary>
    Limit,

    /// <summary>The values that its key has had.</summary>
    New,
}

/// <summary>How bad an incident has been.</summary>
public enum AlertSeverity
{
    /// <summary>Its score has passed the threshold, or a key is silent.</summary>
    Warning,

    /// <summary>Its score has reached three times the threshold, or a whole partition is silent.</summary>
    Critical,
}

/// <summary>How an incident ended.</summary>
public enum IncidentOutcome
{
    /// <summary>The key is back to normal.</summary>
    Recovered,

    /// <summary>The change has lasted so long that it is accepted.</summary>
    NewNormal,

    /// <summary>The key was dropped with its state.</summary>
    Forgotten,
}
