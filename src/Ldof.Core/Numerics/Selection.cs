using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ldof.Core.Numerics;

/// <summary>Quickselect, with a partition loop that has no branch to mispredict.</summary>
internal static class Selection
{
    private const int Sample = 7;

    /// <summary>
    /// Moves the value of a rank (from 0) to that index, with none greater before it and none smaller after it.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public static T Place<T>(Span<T> values, int rank)
        where T : unmanaged, INumber<T>
    {
        // Input that defeats the choice of pivot this often is sorted instead, which bounds the time.
        for (var rounds = 0; values.Length > Sample && rounds < 64; rounds++)
        {
            var pivot = Pivot(values, rank);
            var smaller = Partition(values, pivot, orEqual: false);
            if (rank < smaller)
            {
                values = values[..smaller];
                continue;
            }

            // Copies of the pivot are set aside only when they hold up progress, as that takes a second pass.
            if (smaller <= values.Length / 16)
            {
                smaller += Partition(values[smaller..], pivot, orEqual: true);
                if (rank < smaller)
                {
                    return pivot;
                }
            }

            values = values[smaller..];
            rank -= smaller;
        }

        Sort(values);
        return values[rank];
    }

    /// <summary>Moves the values of the ranks from first to last, inclusive, to those indices and in order.</summary>
    public static Span<double> SortRange(Span<double> values, int first, int last)
    {
        // The end nearer the middle comes first, as it leaves less for the other to go through.
        if (first + last < values.Length)
        {
            Place(values, last);
            Place(values[..(last + 1)], first);
        }
        else
        {
            Place(values, first);
            Place(values[first..], last - first);
        }

        values[first..(last + 1)].Sort();
        return values[first..(last + 1)];
    }

    /// <summary>A value a little to the middle of the rank, so that the side which is kept tends to be small.</summary>
    [MethodImpl(Hot.Path)]
    private static T Pivot<T>(Span<T> values, int rank)
        where T : unmanaged, INumber<T>
    {
        var step = values.Length / Sample;
        if (step < 16)
        {
            var a = values[step];
            var b = values[^(step + 1)];
            return T.Max(T.Min(a, b), T.Min(T.Max(a, b), values[values.Length / 2]));
        }

        Span<T> sample = [default, default, default, default, default, default, default];
        for (var i = 0; i < Sample; i++)
        {
            sample[i] = values[(i * step) + (step / 2)];
        }

        Sort(sample);
        return sample[1 + (int)((Sample - 2L) * rank / values.Length)];
    }

    [MethodImpl(Hot.Inline)]
    private static int Partition<T>(Span<T> values, T pivot, bool orEqual)
        where T : unmanaged, INumber<T>
    {
        var front = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += orEqual ? (value <= pivot ? 1 : 0) : (value < pivot ? 1 : 0);
        }

        return front;
    }

    [MethodImpl(Hot.Path)]
    private static void Sort<T>(Span<T> values)
        where T : unmanaged, INumber<T>
    {
        if (values.Length > Sample)
        {
            values.Sort();
            return;
        }

        for (var i = 1; i < values.Length; i++)
        {
            for (var j = i; j > 0 && values[j] < values[j - 1]; j--)
            {
                (values[j], values[j - 1]) = (values[j - 1], values[j]);
            }
        }
    }
}
