using System.Collections.Concurrent;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Host.Workers;

/// <summary>Compares the memory that the keys will need with the memory that there is.</summary>
internal static class MemoryBudget
{
    /// <summary>A key's bookkeeping, whatever its window holds.</summary>
    private const int BytesPerKey = 1500;

    /// <summary>A guess at the record that a slide keeps with each point.</summary>
    private const int BytesPerRecord = 300;

    /// <summary>For each value that <c>rarity</c> looks back on, if they all differ.</summary>
    private const long BytesPerRarity = 60;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    /// <summary>About how much a key takes once its window is full.</summary>
    public static long PerKey(DetectorDefinition detector)
    {
        var options = detector.Options;
        var features = options.NamedFeatures;
        var dimensions = (int)Math.Min(detector.Dimensions(features), Limits.Features);
        var perPoint = (options.Window.IsTime ? 10L : 0) + (options.Slide is null ? 0 : BytesPerRecord);
        var earlierEvents = Smoother.HistoryFor(options.Smooth) + options.Shingle;
        var rarities = detector.Formulas?.Event?.Calls.Count(call => call.Function == "rarity") ?? 0;
        var window = MethodChoice.For(detector).BytesFor(dimensions);
        return BytesPerKey + window
            + (perPoint * detector.Capacity) + ((long)earlierEvents * features * sizeof(double))
            + (BytesPerRarity * rarities * detector.Capacity);
    }

    /// <summary>Null while the keys that a detector really has will fit once their windows are full.</summary>
    /// <param name="used">
    /// By the whole worker. A window by time may never fill, so only this can speak against it.
    /// </param>
    public static string? Warning(DetectorDefinition detector, long keys, long used, long available)
    {
        var perKey = PerKey(detector);
        var isByTime = detector.Options.Window.IsTime;
        if ((double)perKey * keys <= available || (isByTime && used < available / 2))
        {
            return null;
        }

        var window = MethodChoice.For(detector).Needs.FollowsKeys ? "" : isByTime ? " or --max-window" : " or --window";
        return $"Memory may run out: a full window takes about {Size(perKey)}, so this worker's "
            + $"{SummaryText.Count(keys, "key")} could take {Size((double)perKey * keys)}, and there is "
            + $"{Size(available)} for them. Some would then go unwatched. Lower --max-keys{window}, add workers, or "
            + "allow more memory";
    }

    /// <summary>Looks every few seconds until disposed of, and warns once for each detector.</summary>
    public static IDisposable Watch(PipelineSetup setup, ILogger log)
    {
        var unwarned = new ConcurrentDictionary<WatchedDetector, bool>(
            setup.Detectors.ToDictionary(each => each, _ => true));
        return TimeProvider.System.CreateTimer(_ => Check(), null, Interval, Interval);

        void Check()
        {
            var available = setup.Memory.ForKeys;
            foreach (var detector in unwarned.Keys)
            {
                var keys = detector.Counters[Counted.WarmWindows] + detector.Counters[Counted.WarmingWindows];
                if (Warning(detector.Definition, keys, GC.GetTotalMemory(false), available) is { } warning
                    && unwarned.TryRemove(detector, out _))
                {
                    log.Warning(StreamLog.PrefixFor(detector.Definition.Name) + "{Warning:l}", warning);
                }
            }
        }
    }

    private static string Size(double bytes) =>
        bytes >= 1e9 ? $"{bytes / 1e9:0.#} GB" : bytes >= 1e6 ? $"{bytes / 1e6:0.#} MB" : $"{bytes / 1e3:0} kB";
}
