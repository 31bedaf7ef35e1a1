using System.Buffers;
using System.Runtime.CompilerServices;

namespace Ldof.Core.Batches;

/// <summary>A list in a rented array. A batch's arrays are large and short-lived, the worst kind to collect.</summary>
internal sealed class PooledList<T>(int capacity) : IDisposable
{
    private T[] _items = ArrayPool<T>.Shared.Rent(capacity);

    public int Count { get; private set; }

    public Span<T> Items => _items.AsSpan(0, Count);

    public ref T this[int index] => ref _items[index];

    public ReadOnlyMemory<T> Slice(int start, int length) => _items.AsMemory(start, length);

    /// <summary>A new last item, to be filled in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Add()
    {
        if (Count == _items.Length)
        {
            Grow(1);
        }

        return ref _items[Count++];
    }

    public void AddRange(ReadOnlySpan<T> items)
    {
        items.CopyTo(Reserve(items.Length));
        Count += items.Length;
    }

    /// <summary>Room after the last item, which <see cref="Advance"/> makes part of the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Reserve(int count)
    {
        if (count > _items.Length - Count)
        {
            Grow(count);
        }

        return _items.AsSpan(Count, count);
    }

    public void Advance(int count) => Count += count;

    public void Dispose()
    {
        MoveTo([]);
        Count = 0;
    }

    private void Grow(int more)
    {
        var larger = ArrayPool<T>.Shared.Rent(Math.Max(2 * _items.Length, Count + more));
        Items.CopyTo(larger);
        MoveTo(larger);
    }

    private void MoveTo(T[] other)
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            Items.Clear();
        }

        ArrayPool<T>.Shared.Return(_items);
        _items = other;
    }
}
