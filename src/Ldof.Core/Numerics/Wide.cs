using System.Runtime.CompilerServices;

namespace Ldof.Core.Numerics;

/// <summary>
/// A number of at least 0 with a double's precision that neither overflows nor underflows: value * 2^(512 * tier),
/// with the value in [2^-256, 2^256). Two distances of 1e600, or of 1e-600, still have an order and a ratio.
/// </summary>
internal readonly struct Wide
{
    private const double Top = 1.157920892373162E+77; // 2^256
    private const double Step = Top * Top;

    private readonly double _value;
    private readonly int _tier;

    [MethodImpl(Hot.Inline)]
    private Wide(double value, int tier)
    {
        for (; value >= Top; tier++)
        {
            value *= 1 / Step;
        }

        for (; value is > 0 and < 1 / Top; tier--)
        {
            value *= Step;
        }

        _value = value;
        _tier = tier;
    }

    public bool IsZero => _value == 0;

    /// <param name="value">Finite and not negative.</param>
    [MethodImpl(Hot.Inline)]
    public static implicit operator Wide(double value) => new(Math.Min(value, double.MaxValue), 0);

    public static Wide operator *(Wide a, Wide b) => new(a._value * b._value, a._tier + b._tier);

    [MethodImpl(Hot.Inline)]
    public static Wide operator /(Wide a, Wide b) => new(a._value / b._value, a._tier - b._tier);

    public static Wide operator +(Wide a, Wide b)
    {
        var (large, small) = Compare(a, b) >= 0 ? (a, b) : (b, a);
        return (large._tier - small._tier) switch
        {
            0 => new(large._value + small._value, large._tier),
            1 => new(large._value + (small._value / Step), large._tier),
            _ => large,
        };
    }

    [MethodImpl(Hot.Inline)]
    public static int Compare(Wide a, Wide b) =>
        a._tier == b._tier || a.IsZero || b.IsZero ? a._value.CompareTo(b._value) : a._tier - b._tier;

    [MethodImpl(Hot.Inline)]
    public static Wide Max(Wide a, Wide b) => Compare(a, b) >= 0 ? a : b;

    public static Wide Min(Wide a, Wide b) => Compare(a, b) <= 0 ? a : b;

    /// <summary>|a - b|, also where that is beyond the largest double.</summary>
    public static Wide Between(double a, double b) =>
        double.IsFinite(a - b) ? Math.Abs(a - b) : (Wide)Math.Abs((a / 2) - (b / 2)) * 2;

    public Wide Sqrt() => new(Math.Sqrt((_tier & 1) == 0 ? _value : _value * Step), _tier >> 1);

    /// <summary>The nearest finite double.</summary>
    [MethodImpl(Hot.Inline)]
    public double ToDouble() => _tier == 0 ? _value : Math.Min(Math.ScaleB(_value, 512 * _tier), double.MaxValue);
}
