namespace Ldof.Core.Preparing.Peers;

/// <summary>How one feature of a point stands to its peers' at that moment. All are NaN if it has too few.</summary>
/// <param name="Centre">Of the middle half of the peers.</param>
/// <param name="Nearest">The mean of those that are most like the key in all features.</param>
/// <param name="Distance">From that, signed. The squares of a point's add up to about its LDOF among the peers.</param>
/// <param name="IsNewcomer">Whether the key has joined a fleet that was there long before it.</param>
internal readonly record struct PeerStanding(double Centre, double Nearest, double Distance, bool IsNewcomer)
{
    /// <summary>It rides behind a point's values as so many numbers.</summary>
    public const int Numbers = 4;

    public static PeerStanding Read(ReadOnlySpan<double> numbers, int feature) =>
        numbers[(Numbers * feature)..] is var own ? new(own[0], own[1], own[2], own[3] > 0) : default;

    public void Write(Span<double> numbers, int feature) =>
        ((ReadOnlySpan<double>)[Centre, Nearest, Distance, IsNewcomer ? 1 : 0]).CopyTo(numbers[(Numbers * feature)..]);
}
