namespace Ldof.Speed;

/// <summary>One figure from each of several tries. Arithmetic pairs each try with the same try of the other.</summary>
internal sealed class Tries(IEnumerable<double> values)
{
    private readonly double[] _values = [.. values];

    public double Median
    {
        get
        {
            double[] sorted = [.. _values.Order()];
            return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
        }
    }

    public static Tries operator /(Tries left, Tries right) => new(left._values.Zip(right._values, (a, b) => a / b));

    public static Tries operator -(Tries left, Tries right) => new(left._values.Zip(right._values, (a, b) => a - b));

    public static Tries operator /(Tries tries, double count) => new(tries._values.Select(value => value / count));

    /// <summary>
    /// Measures each side in turn, so many times over, so that a slow spell of the machine falls on all sides alike.
    /// </summary>
    /// <returns>For each side, its results in order.</returns>
    public static T[][] InTurn<T>(int count, params Func<T>[] sides)
    {
        var rounds = Enumerable.Range(0, count).Select(_ => Array.ConvertAll(sides, side => side())).ToArray();
        return [.. sides.Select((_, side) => Array.ConvertAll(rounds, round => round[side]))];
    }

    /// <summary><see cref="InTurn"/>, for sides that give one figure each.</summary>
    public static Tries[] Of(int count, params Func<double>[] sides) =>
        [.. InTurn(count, sides).Select(figures => new Tries(figures))];

    /// <summary>One figure from each of a side's results.</summary>
    public static Tries Of<T>(T[] results, Func<T, double> figure) => new(results.Select(figure));

    /// <summary>The median, then the lowest to the highest: "0%" gives "61% (58% to 64%)".</summary>
    public string Spread(string format) =>
        $"{Median.ToString(format, null)} ({_values.Min().ToString(format, null)} to "
        + $"{_values.Max().ToString(format, null)})";
}
