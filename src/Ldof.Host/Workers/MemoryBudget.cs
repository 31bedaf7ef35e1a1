using Ldof.Core;
using Ldof.Core.Monitoring.Indexing;
using Ldof.Core.Options;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Windows;

namespace Ldof.Host.Workers;

/// <summary>Compares the memory that the limits allow with the memory that there is.</summary>
internal static class MemoryBudget
{
    /// <summary>A key's bookkeeping, whatever its window holds.</summary>
    private const int BytesPerKey = 1500;

    /// <summary>A guess at the record that a slide keeps with each point.</summary>
    private const int BytesPerRecord = 300;

    /// <summary>For each value that <c>rarity</c> looks back on, if they all differ.</summary>
    private const long BytesPerRarity = 60;

    /// <summary>About how much a key takes once its window is full.</summary>
    public static long PerKey(DetectorDefinition detector)
    {
        var options = detector.Options;
        var features = options.NamedFeatures;
        var dimensions = (int)Math.Min(detector.Dimensions(features), Limits.Features);
        var perPoint = (options.Window.IsTime ? 10L : 0) + (options.Slide is null ? 0 : BytesPerRecord);
        var earlierEvents = Smoother.HistoryFor(options.Smooth) + options.Shingle;
        var rarities = detector.Formulas?.Event?.Calls.Count(call => call.Function == "rarity") ?? 0;
        var window = detector.IsMonitor
            ? MonitorSize.BytesFor(dimensions, detector)
            : PointWindow.BytesFor(dimensions, detector.Capacity, detector.Scoring);
        return BytesPerKey + window
            + (perPoint * detector.Capacity) + ((long)earlierEvents * features * sizeof(double))
            + (BytesPerRarity * rarities * detector.Capacity);
    }

    /// <summary>Null when one partition at its limits fits.</summary>
    public static string? Warning(DetectorDefinition detector, long available)
    {
        var options = detector.Options;
        var perKey = PerKey(detector);
        var keys = options.KeyFields.Count == 0 ? 1 : options.MaxKeys;
        if ((double)perKey * keys <= available)
        {
            return null;
        }

        var window = options.Window.IsTime ? " or --max-window" : " or --window";
        return $"The limits allow more than this worker's memory: a full window takes about {Size(perKey)}, so "
            + $"{(keys == 1 ? "one" : $"--max-keys {keys}")} could take {Size((double)perKey * keys)} in each "
            + $"partition, and there is {Size(available)}, enough for {available / perKey} in all. Lower --max-keys"
            + $"{(detector.IsMonitor ? "" : window)}, or allow more memory";
    }

    private static string Size(double bytes) =>
        bytes >= 1e9 ? $"{bytes / 1e9:0.#} GB" : bytes >= 1e6 ? $"{bytes / 1e6:0.#} MB" : $"{bytes / 1e3:0} kB";
}
