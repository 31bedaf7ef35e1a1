using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring;

/// <summary>One way's number that lies far enough out to need a neighbour search, with all that this takes.</summary>
/// <param name="Departure">What to report if the search bears it out. Its score is not yet set.</param>
/// <param name="Sign">1 if the number is above its window, and -1 if it is below.</param>
/// <param name="Blocks">The window, as pairs of low and high. It is never changed.</param>
/// <param name="Width">How widely the window's numbers usually range. 0 for a feature that has never moved.</param>
/// <param name="Limit">How many yardsticks make a score of 1.</param>
/// <param name="IsExcused">Whether the value is usual for the time of the day or week.</param>
internal readonly record struct Suspect(
    Departure Departure,
    double Number,
    int Sign,
    ReadOnlyMemory<double> Blocks,
    double Width,
    double Limit,
    bool IsExcused);
