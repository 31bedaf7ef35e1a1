using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Scaling;
using Ldof.Core.Search;

namespace Ldof.Core.Windows;

/// <summary>
/// One key's recent points, numbered by sequence. One thread writes it, and any thread may read its views meanwhile.
/// Scales and the sketch catch up when a view is asked for, so a window that is only filled pays for neither.
/// </summary>
/// <param name="expectedMax">A hint for sizing: the most points the window is likely to hold.</param>
internal sealed class PointWindow(int dimensions, ScoringOptions options, int expectedMax, long start = 0)
{
    private readonly int _k = options.K;
    private RowRing _ring = new(start, 1, dimensions);
    private RingSizing _sizing = new(Math.Min(expectedMax, Limits.Window));
    private WindowScaler _scaler = new(options);
    private WindowSketcher _sketcher;

    public long Start { get; private set; } = start;

    public long End { get; private set; } = start;

    public int Count => (int)(End - Start);

    public int Dimensions => _ring.Dimensions;

    public ReadOnlySpan<double> this[long sequence] => _ring[sequence];

    /// <summary>About how much memory a full window takes.</summary>
    public static long BytesFor(int dimensions, int count, ScoringOptions options)
    {
        const int PerWindow = 1500, PerFeature = 150;
        long slots = RingSizing.Snug(count);
        var sketch = count < WindowSketcher.TreesFrom
            ? (slots + Group.Size) * dimensions
            : (count + (long)WindowSketcher.LargestTree(count)) * (dimensions + (dimensions / 15) + 1);
        var bands = options.Scale == ScaleKind.Robust ? 2 * QuantileBand.Room(MovingQuantile.Width(count)) : 0;
        return PerWindow + (dimensions * (PerFeature + ((slots + bands) * sizeof(double)))) + (sketch * sizeof(float));
    }

    [MethodImpl(Hot.Path)]
    public void Append(ReadOnlySpan<double> point)
    {
        var inUse = (int)(End - Math.Min(Start, _ring.PinnedFrom));
        if (_sizing.Resize(_ring.Capacity, Count + 1, inUse + 1) is > 0 and var capacity)
        {
            MoveToRing(capacity);
        }

        point.CopyTo(_ring[End]);
        End++;
    }

    public void DropBefore(long sequence) => Start = Math.Clamp(sequence, Start, End);

    /// <summary>The points from a sequence number on, which must be more than k, with their scales.</summary>
    [MethodImpl(Hot.Path)]
    public WindowView View(long from, ViewArena arena)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(from, Start);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(from, End - _k);
        var scales = _scaler.Read(_ring, from, End, arena);
        var sketch = _sketcher.CatchUp(_ring, Start, End, scales.Divisors);
        if (_ring.PinnedFrom == long.MaxValue)
        {
            _ring.PinnedFrom = Start;
        }

        return new WindowView(_ring, sketch, scales, from, (int)(End - from), (int)(from - Start));
    }

    private void MoveToRing(int capacity)
    {
        var most = (Array.MaxLength / Dimensions) - Group.Size;
        if (Count >= most)
        {
            throw new LdofException(
                $"A window holds at most {most:N0} events of {Dimensions:N0} features. Choose a smaller window.");
        }

        _ring = _ring.CopyOf(Start, End, Math.Min(capacity, most));
    }
}
