using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ldof.Core.Numerics;

/// <summary>Points laid end to end, from index <c>first</c> on and wrapping round at the end of their room.</summary>
/// <param name="values">An array from <see cref="Allocate"/>.</param>
internal readonly struct Rows(double[] values, int dimensions, int first, int count)
{
    /// <summary>Unused places at the array's end, so that a whole vector can be read from any feature.</summary>
    private const int Overhang = Lanes.Doubles - 1;

    public int Dimensions => dimensions;

    public int Count => count;

    public Span<double> this[int position]
    {
        [MethodImpl(Hot.Inline)]
        get => new(values, IndexOf(position), dimensions);
    }

    public static double[] Allocate(int count, int dimensions) => new double[(count * dimensions) + Overhang];

    public static Rows CopyOf(ReadOnlySpan<double> points, int dimensions)
    {
        var copy = Allocate(points.Length / dimensions, dimensions);
        points.CopyTo(copy);
        return new Rows(copy, dimensions, 0, points.Length / dimensions);
    }

    /// <summary>Eight features of a point of the set, unchecked. Lanes past its last feature hold anything.</summary>
    [MethodImpl(Hot.Inline)]
    public Vector512<double> Load(int position, int feature) => Lanes.Load(values, IndexOf(position) + feature);

    /// <summary>All ones in the lanes that <see cref="Load"/> fills with the point's own features.</summary>
    [MethodImpl(Hot.Inline)]
    public Vector512<double> RealLanes(int feature) => Lanes.First(dimensions - feature);

    [MethodImpl(Hot.Inline)]
    public Rows Slice(int position, int length) => new(values, dimensions, IndexOf(position), length);

    /// <summary>Asks the processor to fetch points that will soon be read, all at once.</summary>
    [MethodImpl(Hot.Inline)]
    public unsafe void Prefetch(ReadOnlySpan<int> positions)
    {
        if (Sse.IsSupported)
        {
            fixed (double* start = values)
            {
                foreach (var position in positions)
                {
                    var point = start + IndexOf(position);
                    for (var j = 0; j < dimensions + Overhang; j += Lanes.Doubles)
                    {
                        Sse.Prefetch1(point + j);
                    }
                }
            }
        }
    }

    /// <summary>Whether two points are equal in every feature.</summary>
    [MethodImpl(Hot.Inline)]
    public bool Same(int a, int b)
    {
        var differences = Vector512<double>.Zero;
        for (var j = 0; j < dimensions; j += Lanes.Doubles)
        {
            differences |= ~Vector512.Equals(Load(a, j), Load(b, j)) & RealLanes(j);
        }

        return differences.AsInt64() == Vector512<long>.Zero;
    }

    /// <summary>How many of some points equal one point, counting no further than <paramref name="most"/>.</summary>
    [MethodImpl(Hot.Path)]
    public int CountCopies(int position, ReadOnlySpan<int> others, int most)
    {
        var rows = this;
        var copies = 0;
        for (var i = 0; i < others.Length && copies < most; i++)
        {
            copies += rows.Same(others[i], position) ? 1 : 0;
        }

        return copies;
    }

    [MethodImpl(Hot.Path)]
    public void CopyColumn(int feature, Span<double> column)
    {
        var rows = this;
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = rows[i][feature];
        }
    }

    public void CopyTo(Span<double> target)
    {
        var length = count * dimensions;
        var beforeWrap = Math.Min(length, values.Length - Overhang - first);
        values.AsSpan(first, beforeWrap).CopyTo(target);
        values.AsSpan(0, length - beforeWrap).CopyTo(target[beforeWrap..]);
    }

    [MethodImpl(Hot.Inline)]
    private int IndexOf(int position)
    {
        var index = (uint)first + (uint)(position * dimensions);
        var room = (uint)values.Length - Overhang;
        return (int)(index < room ? index : index - room);
    }
}
