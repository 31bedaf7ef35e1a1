using Ldof.Core.Options;
using Ldof.Core.Windows;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring.Indexing;

/// <summary>About how large a key's <see cref="MonitorWindows"/> get.</summary>
internal static class MonitorSize
{
    /// <summary>For each feature, the numbers that every save holds, however few events are new.</summary>
    public const int FixedNumbers = 80;

    /// <summary>For each feature, the numbers in its six windows and in its weeks.</summary>
    public const int MostNumbers = (6 * 2 * WindowBlocks) + (3 * SeasonHistory.MostSlots);

    private const int BytesPerFeature = 2500;

    /// <summary>With the quarter that a log keeps free to grow into.</summary>
    public static long BytesFor(int features, DetectorDefinition detector) =>
        ((((long)features * MostNumbers) + SeasonHistory.MostSlots) * sizeof(double) * 5 / 4)
        + (features * BytesPerFeature)
        + (features > 1 ? PointWindow.BytesFor(features, detector.Capacity, detector.Scoring) : 0);
}
