using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>
/// A day's slots in four bytes each: two for the mean, and one each for how far the low and the high are from it. Such
/// a spread is a float's exponent and three bits, so it is right to a sixteenth. The day's widest has the code 255, and
/// one that is 32 halvings below that counts as none.
/// </summary>
internal struct DayOfSlots(long number, NumberCode code)
{
    public const int Bytes = 4 * SlotHistory.SlotsPerDay;

    private const int DroppedBits = 20;

    private readonly Slot[]? _slots = [.. Enumerable.Repeat(new Slot(NumberCode.Unset, 0, 0), SlotHistory.SlotsPerDay)];
    private readonly int _number = (int)number;

    /// <summary>What is taken off the leading bits of each spread, so that they fit a byte.</summary>
    private int _floor;

    public readonly bool Exists => _slots is not null;

    public readonly long Number => _number;

    public static DayOfSlots Load(StateReader state)
    {
        var day = new DayOfSlots(state.ReadNumber(int.MaxValue), NumberCode.Load(state))
        {
            _floor = (int)state.ReadNumber(BitConverter.SingleToInt32Bits(float.MaxValue) >> DroppedBits),
        };
        state.Read(MemoryMarshal.AsBytes(day._slots.AsSpan()));
        for (var slot = 0; slot < SlotHistory.SlotsPerDay; slot++)
        {
            StateReader.Require(
                day._slots![slot].Mean == NumberCode.Unset
                || (NumberCode.IsInRange(day.At(slot, -1)) && NumberCode.IsInRange(day.At(slot, 1))),
                "a value is too large");
        }

        return day;
    }

    /// <param name="side">-1 for the low, 0 for the mean and 1 for the high.</param>
    [MethodImpl(Hot.Inline)]
    public readonly double At(int slot, int side)
    {
        var (mean, below, above) = _slots![slot];
        var spread = side == 0 ? 0 : side > 0 ? above : below;
        return spread == 0
            ? code.Decode(mean)
            : code.Decode(mean) + (side * code.Unit * BitConverter.Int32BitsToSingle((spread + _floor) << DroppedBits));
    }

    public void Set(int slot, double low, double mean, double high)
    {
        var (below, above) = (BitsOf(mean - low), BitsOf(high - mean));
        if (Math.Max(below, above) - _floor - byte.MaxValue is > 0 and var rise)
        {
            _floor += rise;
            foreach (ref var each in _slots.AsSpan())
            {
                each = new Slot(each.Mean, Less(each.Below, rise), Less(each.Above, rise));
            }
        }

        _slots![slot] = new Slot(code.Encode(mean), Less(below, _floor), Less(above, _floor));
    }

    public readonly void Save(StateWriter state)
    {
        state.Write(Number);
        code.Save(state);
        state.Write(_floor);
        state.Write(MemoryMarshal.AsBytes(_slots.AsSpan()));
    }

    private static byte Less(int bits, int floor) => (byte)Math.Max(0, bits - floor);

    private readonly int BitsOf(double spread) =>
        (BitConverter.SingleToInt32Bits(Math.Abs(code.InUnits(spread))) + (1 << (DroppedBits - 1))) >> DroppedBits;

    private readonly record struct Slot(short Mean, byte Below, byte Above);
}
