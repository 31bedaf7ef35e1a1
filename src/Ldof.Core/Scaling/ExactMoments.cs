using System.Numerics;
using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;

namespace Ldof.Core.Scaling;

/// <summary>
/// The sum and the sum of squares of a changing set of values, held as long integers with no rounding. Running sums
/// in floating point would remember values that have left, so a restored window would score differently.
/// </summary>
internal sealed class ExactMoments
{
    private const int MantissaBits = 53;

    /// <summary>Room above the largest value for the sum of 2^31 of them, and its sign.</summary>
    private const int Headroom = 32;

    // Two's complement, lowest word first. The sum counts units of 2^_unit, the squares units of 2^(2 * _unit).
    private ulong[] _sum = [];
    private ulong[] _squares = [];
    private int _unit;
    private (int Count, double Deviation) _known;

    /// <summary>Takes a value into the set, or out of it.</summary>
    [MethodImpl(Hot.Path)]
    public void Change(double value, bool remove)
    {
        if (value == 0)
        {
            return;
        }

        // |value| = mantissa * 2^exponent. Subnormal numbers have no leading 1.
        var bits = BitConverter.DoubleToUInt64Bits(Math.Abs(value));
        var biased = Math.Max((int)(bits >> 52), 1);
        var mantissa = bits - ((ulong)(biased - 1) << 52);
        var exponent = biased - 1075;
        if (exponent < _unit || exponent + MantissaBits + Headroom > _unit + (64 * _sum.Length) || _sum.Length == 0)
        {
            MakeRoom(exponent);
        }

        _known = default;
        Add(_sum, 0, mantissa, exponent - _unit, subtract: remove ^ (value < 0));
        var high = Math.BigMul(mantissa, mantissa, out var low);
        Add(_squares, high, low, 2 * (exponent - _unit), subtract: remove);
    }

    /// <summary>The population standard deviation. Only equal values give 0.</summary>
    [MethodImpl(Hot.Inline)]
    public double Deviation(int count)
    {
        if (_known.Count != count)
        {
            _known = (count, WorkOut(count));
        }

        return _known.Deviation;
    }

    /// <summary>sqrt(n * squares - sum^2) / n.</summary>
    [MethodImpl(Hot.Path)]
    private double WorkOut(int count)
    {
        var words = _sum.Length;
        Span<ulong> scratch = words <= 4 ? stackalloc ulong[12] : stackalloc ulong[3 * words];
        var sum = scratch[..words];
        var spread = scratch.Slice(words, 2 * words);
        for (var i = 0; i < words; i++)
        {
            Add(sum, 0, _sum[i], 64 * i, subtract: (long)_sum[^1] < 0);
        }

        var carry = 0UL;
        for (var i = 0; i < spread.Length; i++)
        {
            var high = Math.BigMul(_squares[i], (ulong)count, out var low);
            spread[i] = low + carry;
            carry = high + (spread[i] < low ? 1UL : 0);
        }

        for (var i = 0; i < words; i++)
        {
            for (var j = i; j < words; j++)
            {
                var high = Math.BigMul(sum[i], sum[j], out var low);
                Add(spread, high, low, (64 * (i + j)) + (i == j ? 0 : 1), subtract: true);
            }
        }

        return RootOver(spread, count);
    }

    /// <summary>Adds or subtracts the 128-bit number (high, low) times 2^shift.</summary>
    [MethodImpl(Hot.Inline)]
    private static void Add(Span<ulong> words, ulong high, ulong low, int shift, bool subtract)
    {
        var bit = shift & 63;
        var word = low << bit;
        var next = (high << bit) | (low >> 1 >> (63 - bit));
        var last = high >> 1 >> (63 - bit);
        var carry = subtract ? 1UL : 0;
        var flip = 0 - carry;
        for (var i = shift >> 6; i < words.Length; i++)
        {
            var partial = words[i] + (word ^ flip);
            var total = partial + carry;
            carry = (partial < words[i] ? 1UL : 0) | (total < partial ? 1UL : 0);
            words[i] = total;
            word = next;
            next = last;
            last = 0;
        }
    }

    /// <summary>Works from the 53 leading bits, which are the same wherever the words happen to begin.</summary>
    [MethodImpl(Hot.Inline)]
    private double RootOver(ReadOnlySpan<ulong> spread, int count)
    {
        var top = spread.Length - 1;
        while (top >= 0 && spread[top] == 0)
        {
            top--;
        }

        if (top < 0)
        {
            return 0;
        }

        var zeros = BitOperations.LeadingZeroCount(spread[top]);
        var leading = (spread[top] << zeros) | (top > 0 ? spread[top - 1] >> 1 >> (63 - zeros) : 0);
        var exponent = (64 * top) - zeros + 11 + (2 * _unit);
        var root = Math.Sqrt((long)(leading >> 11 << (exponent & 1)));
        return Math.Clamp(Math.ScaleB(root / count, exponent >> 1), double.Epsilon, double.MaxValue);
    }

    private void MakeRoom(int exponent)
    {
        if (_sum.Length == 0)
        {
            // Two words then hold values from 2^-28 to 2^15 times the first.
            _sum = new ulong[2];
            _squares = new ulong[4];
            _unit = exponent - 28;
            return;
        }

        var below = Math.Max(0, (_unit - exponent + 63) / 64);
        _unit -= 64 * below;
        var words = Math.Max(_sum.Length + below, (exponent + MantissaBits + Headroom - _unit + 63) / 64);
        var sum = new ulong[words];
        var squares = new ulong[2 * words];
        sum.AsSpan(below).Fill((long)_sum[^1] < 0 ? ulong.MaxValue : 0);
        _sum.CopyTo(sum, below);
        _squares.CopyTo(squares, 2 * below);
        _sum = sum;
        _squares = squares;
    }
}
