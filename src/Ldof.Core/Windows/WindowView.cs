using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Scaling;
using Ldof.Core.Search;

namespace Ldof.Core.Windows;

/// <summary>A window as it stood when its newest point arrived. It stays valid until it is released.</summary>
/// <param name="skipped">The window's points before the view's first. A later view may go back to them.</param>
internal readonly struct WindowView(RowRing ring, Sketch sketch, Scales scales, long from, int count, int skipped)
    : IPoints
{
    public int Count => count;

    public int Dimensions => ring.Dimensions;

    public PointSpace Space
    {
        [MethodImpl(Hot.Inline)]
        get => new(ring.Range(from, from + count), scales, sketch, from);
    }

    public ReadOnlySpan<double> this[int position] => ring[from + position];

    /// <summary>Says that nothing will read this view, or an earlier one of its window, again. Call in order.</summary>
    public void Release() => ring.PinnedFrom = from - skipped;
}
