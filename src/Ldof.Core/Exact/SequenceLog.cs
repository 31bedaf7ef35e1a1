namespace Ldof.Core.Exact;

/// <summary>
/// One item for each point of a window, by the point's sequence number. No slot is ever reused, so other threads can
/// read a slice while the log moves on.
/// </summary>
internal sealed class SequenceLog<T>(long start)
{
    private T[] _items = [];
    private long _firstSlot = start;

    public long Start { get; private set; } = start;

    public long End { get; private set; } = start;

    public ref T this[long sequence] => ref _items[sequence - _firstSlot];

    public ArraySegment<T> From(long sequence) => new(_items, (int)(sequence - _firstSlot), (int)(End - sequence));

    public void Append(T item)
    {
        if (End - _firstSlot == _items.Length)
        {
            var live = From(Start);
            _items = new T[live.Count + (live.Count / 4) + 2];
            live.CopyTo(_items);
            _firstSlot = Start;
        }

        this[End++] = item;
    }

    public void DropBefore(long sequence) => Start = sequence;
}
