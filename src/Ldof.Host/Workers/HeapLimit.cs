namespace Ldof.Host.Workers;

/// <summary>
/// In a container, the runtime keeps a quarter of the memory from its heap. That is right for a small one, but the
/// rest of a worker needs no more in a large one, and a heap that is nearly full is slow to collect.
/// </summary>
internal static class HeapLimit
{
    private const long OutsideHeap = 1_000_000_000;

    // The runtime's defaults, as parts of the container's limit.
    private const double UsualHeap = 0.75;
    private const double HighLoad = 0.9;

    /// <summary>Leaves any limit but the default alone.</summary>
    public static void Raise()
    {
        var memory = GC.GetGCMemoryInfo();
        var (heap, container) = (memory.TotalAvailableMemoryBytes, memory.HighMemoryLoadThresholdBytes / HighLoad);
        if (Math.Abs((heap / container) - UsualHeap) < 0.001 && container - OutsideHeap > heap)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)(container - OutsideHeap));
            GC.RefreshMemoryLimit();
        }
    }
}
