using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>Points as floats in order of arrival, in a ring of groups, from sequence <c>first</c> on.</summary>
internal sealed class FlatBlock(long first, int capacity, int dimensions)
{
    public long First => first;

    public int Capacity { get; } = Group.For(capacity) * Group.Size;

    public float[] Floats { get; } = new float[Group.For(capacity) * Group.Size * dimensions];

    /// <summary>Estimates the whole groups that cover some points. Returns the first point's index.</summary>
    [MethodImpl(Hot.Path)]
    public int Estimate(Probe probe, long from, int count, Span<int> estimates)
    {
        var slot = SlotOf(from);
        var floats = Floats;
        var skipped = slot % Group.Size;
        var stride = Group.Size * dimensions;
        var index = (slot - skipped) * dimensions;
        var vectors = MemoryMarshal.Cast<int, Vector512<int>>(estimates[..(Group.For(skipped + count) * Group.Size)]);
        for (var i = 0; i < vectors.Length; i += 2)
        {
            probe.ToPoints(ref floats[index], out vectors[i], out vectors[i + 1]);
            index = index + stride == floats.Length ? 0 : index + stride;
        }

        return skipped;
    }

    [MethodImpl(Hot.Path)]
    public void Write(long sequence, in Rows point, Frame frame)
    {
        Span<float> offsets = stackalloc float[Lanes.Doubles];
        var floats = Floats.AsSpan(Group.IndexOf(SlotOf(sequence), dimensions));
        for (var j = 0; j < dimensions; j++)
        {
            if (j % Lanes.Doubles == 0)
            {
                Lanes.ToFloats(frame.Offsets(point, 0, j)).CopyTo(offsets);
            }

            floats[j * Group.Size] = offsets[j % Lanes.Doubles];
        }
    }

    [MethodImpl(Hot.Inline)]
    private int SlotOf(long sequence) => (int)((sequence - first) % Capacity);
}
