namespace Ldof.Core.Keys;

/// <summary>Hands out small numbers and takes them back, so that per-key state can live in arrays.</summary>
internal sealed class SlotPool
{
    private readonly Stack<int> _free = [];
    private int _next;

    public int Take() => _free.TryPop(out var slot) ? slot : _next++;

    public void Return(int slot) => _free.Push(slot);
}
