namespace Ldof.Core.Monitoring;

/// <summary>The ways in which an event is judged. The numbers are part of the saved format.</summary>
internal enum Way
{
    /// <summary>The value less the median of the events before it.</summary>
    Change = 0,

    /// <summary>The same over the last few events only, which a daily wave hardly moves.</summary>
    Jump = 1,

    /// <summary>The mean of the latest values.</summary>
    Level = 2,

    /// <summary>The latest values less their medians at this time on earlier days.</summary>
    Day = 3,

    /// <summary>The same for earlier weeks.</summary>
    Week = 4,

    /// <summary>How many times in a row the value has been repeated.</summary>
    Stuck = 5,

    /// <summary>LDOF over all features, as a part of the monitor.</summary>
    Combination = 6,

    /// <summary>The score of a detector that is not the monitor.</summary>
    Outlier = 7,
}
