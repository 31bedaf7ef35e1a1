namespace Ldof.Core.Batches;

/// <summary>How one feature of a point stands to what its method takes for usual.</summary>
[Flags]
internal enum Standing : byte
{
    Usual = 0,

    /// <summary>It would be unusual at another time of the day or week.</summary>
    UsualForTheTime = 1,

    /// <summary>It is on its way back, or at a level that has been accepted.</summary>
    Returning = 2,

    // It has left and is not back: upwards, downwards, or in something other than its value.
    Above = 4,
    Below = 8,
    Odd = 16,

    /// <summary>It has been away for so long that this event makes it the new normal.</summary>
    Settling = 32,
}

/// <summary>What was expected of one feature of a point.</summary>
/// <param name="Low">
/// With <paramref name="High"/>, what the value had to leave to alert. Infinite if nothing would.
/// </param>
internal readonly record struct Band(double Expected, double Low, double High, Standing Standing)
{
    public bool Has(Standing any) => (Standing & any) != 0;
}
