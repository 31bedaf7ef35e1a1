namespace Ldof.Core.Monitoring;

/// <summary>
/// Every number that the monitor's accuracy depends on. Saved windows are filled by them, so a change to one that the
/// index uses needs a new version of the saved state.
/// </summary>
internal static class MonitorConstants
{
    // What each way makes of a feature, in events.
    public const int ChangeEvents = 30;
    public const int JumpEvents = 3;

    // A window holds blocks of events, so one bad stretch supplies few neighbours however many events it has.
    public const int BlockEvents = 16;
    public const long BlockTicks = 2 * TimeSpan.TicksPerHour;
    public const int WindowBlocks = 640;
    public const int FewestBlocks = 8;

    /// <summary>What one block in so many has reached is usual.</summary>
    public const int BlocksPerNeighbour = 16;

    /// <summary>A window's width leaves out one block in so many at each end.</summary>
    public const int BlocksPerOutlier = 10;

    // The yardstick is the width, plus the room that the tail takes from the k-th neighbour to a farther one.
    public const int FarNeighbours = 4;
    public const double TailWeight = 1.5;

    /// <summary>No width is less than so many of the feature's smallest steps, so that counts may flicker.</summary>
    public const double FewestSteps = 3;

    /// <summary>A window that has seen only so many independent numbers has its yardstick doubled.</summary>
    public const double Youth = 20;

    // Where rises usually reach farther than falls, by more than the first figure, a lone rise is given more room.
    public const double UsualSkew = 2;
    public const double MostSkewRoom = 4;
    public const int SkewEvents = 500;

    /// <summary>A fall can go no farther than 0, so there it needs only this part of the distance.</summary>
    public const double RoomForZero = 0.5;

    /// <summary>The score of the first move of a feature that has never moved, and so has no yardstick.</summary>
    public const double FirstMoveScore = 10;

    /// <summary>Lower scores count for nothing.</summary>
    public const double Pruned = 0.5;

    /// <summary>Keeps every score finite.</summary>
    public const double HighestScore = 1e9;

    // Seasons.
    public const long SlotTicks = 10 * TimeSpan.TicksPerMinute;
    public const int Days = 7;
    public const int Weeks = 3;

    /// <summary>By what part of its departure a value may pass what is usual for the time, and be excused.</summary>
    public const double SeasonSlack = 0.15;

    /// <summary>And by what part of the way from its usual level, since a busy hour varies more.</summary>
    public const double BusySlack = 0.1;

    // Several features: their scores add up for a few events, but not for what two of the latest blocks did as well.
    public const int JointEvents = 3;
    public const int LatestBlocks = 64;
    public const double JointWeight = 1.2;

    // LDOF over all features, once the window holds so many times k events.
    public const int CombinationWarmUp = 10;
    public const int CombinationEvents = 3;
    public const double LdofLimit = 7;
    public const double BlendLimit = 5;

    /// <summary>Neighbours count as at least so far apart, or rounded values would stand out.</summary>
    public const double LeastInnerDistance = 0.03;
}
