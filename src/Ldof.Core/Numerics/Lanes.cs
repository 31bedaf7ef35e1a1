using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ldof.Core.Numerics;

/// <summary>
/// Steps on 512-bit vectors that .NET lacks. A processor with narrower vectors runs each as two or four, so every
/// lane sees the same arithmetic everywhere.
/// </summary>
internal static class Lanes
{
    public const int Ints = 16;
    public const int Doubles = 8;

    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    /// <summary>An array's first element, for loops that have checked their bounds once.</summary>
    [MethodImpl(Hot.Inline)]
    public static ref T Start<T>(T[] array) => ref MemoryMarshal.GetArrayDataReference(array);

    /// <summary>Eight values from an index on, unchecked. The array must be padded to hold them.</summary>
    [MethodImpl(Hot.Inline)]
    public static Vector512<double> Load(double[] values, int index) =>
        Vector512.LoadUnsafe(ref Start(values), (uint)index);

    /// <summary>All ones in so many of the first lanes, zeros in the rest.</summary>
    [MethodImpl(Hot.Inline)]
    public static Vector512<double> First(int count) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();

    [MethodImpl(Hot.Inline)]
    public static Vector256<float> ToFloats(Vector512<double> lanes) =>
        Vector256.Narrow(lanes.GetLower(), lanes.GetUpper());

    [MethodImpl(Hot.Inline)]
    public static int CountSet(Vector512<int> mask) => BitOperations.PopCount(mask.ExtractMostSignificantBits());

    /// <summary>Adds in one fixed order. <c>Vector512.Sum</c> leaves the order, and so the rounding, open.</summary>
    [MethodImpl(Hot.Inline)]
    public static double Sum(Vector512<double> lanes) => Sum(lanes.GetLower()) + Sum(lanes.GetUpper());

    [MethodImpl(Hot.Inline)]
    public static int Min(Vector512<int> lanes)
    {
        var eight = Vector256.Min(lanes.GetLower(), lanes.GetUpper());
        var four = Vector128.Min(eight.GetLower(), eight.GetUpper());
        var two = Vector128.Min(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return Vector128.Min(two, Vector128.Shuffle(two, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }

    [MethodImpl(Hot.Inline)]
    private static double Sum(Vector256<double> lanes)
    {
        var low = lanes.GetLower();
        var high = lanes.GetUpper();
        return low[0] + low[1] + (high[0] + high[1]);
    }
}
