using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>The last value that one key has sent of each feature, to stand in where one is missing.</summary>
internal sealed class PreviousValues(int features) : ISavedState
{
    /// <summary>NaN for a feature that has not come yet.</summary>
    private readonly double[] _values = [.. Enumerable.Repeat(double.NaN, features)];

    public static KeySection<PreviousValues> Section { get; } =
        new(tag: 2, version: 1, (detector, features) => new(detector.Formulas?.EventValues(features) ?? features));

    /// <summary>Remembers the numbers, and replaces each NaN. Returns the first that is still NaN, or -1.</summary>
    public int Fill(Span<double> values)
    {
        var stillMissing = -1;
        for (var j = values.Length - 1; j >= 0; j--)
        {
            if (double.IsFinite(values[j]))
            {
                _values[j] = values[j];
            }
            else if (double.IsNaN(values[j]))
            {
                values[j] = _values[j];
                stillMissing = double.IsNaN(values[j]) ? j : stillMissing;
            }
        }

        return stillMissing;
    }

    public void Save(StateWriter state, bool whole) => state.Write(_values);

    public void Load(StateReader state, int version)
    {
        state.Read(_values);
        StateReader.Require(!Array.Exists(_values, double.IsInfinity), "a value is not finite");
    }
}
