using System.Runtime.InteropServices;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.History;

/// <summary>How surprising a value is, in bits, among the key's last <paramref name="capacity"/> values.</summary>
internal sealed class Rarity(int capacity) : LoggedState, IHistory
{
    private readonly Queue<double> _recent = [];
    private readonly Dictionary<double, int> _counts = [];

    public override int Size => _recent.Count;

    public double? Peek(double value, long time, ReadOnlySpan<double> details) =>
        _recent.Count == 0 ? null : Math.Log2((_recent.Count + 1.0) / (_counts.GetValueOrDefault(value) + 1));

    public void Remember(double value, long time, ReadOnlySpan<double> details) => Add(value);

    protected override void Include(double value)
    {
        if (_recent.Count == capacity)
        {
            var oldest = _recent.Dequeue();
            if (--CollectionsMarshal.GetValueRefOrNullRef(_counts, oldest) == 0)
            {
                _counts.Remove(oldest);
            }
        }

        _recent.Enqueue(value);
        CollectionsMarshal.GetValueRefOrAddDefault(_counts, value, out _)++;
    }

    protected override void SaveSnapshot(StateWriter state)
    {
        state.Write(_recent.Count);
        state.Write(_recent.ToArray());
    }

    protected override void LoadSnapshot(StateReader state)
    {
        _recent.Clear();
        _counts.Clear();
        Array.ForEach(state.ReadFiniteArray(state.ReadNumber(capacity)), Include);
    }
}
