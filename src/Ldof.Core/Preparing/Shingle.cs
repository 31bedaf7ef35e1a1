using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>One key's last few events, end to end.</summary>
internal sealed class Shingle(int features, int length) : ISavedState
{
    private readonly double[] _values = new double[features * length];

    public static KeySection<Shingle> Section { get; } =
        new(tag: 5, version: 1, (detector, features) => new(features, detector.Options.Shingle));

    /// <summary>The shingle that ends in this event, valid until the next call.</summary>
    public ReadOnlySpan<double> Next(ReadOnlySpan<double> values)
    {
        _values.AsSpan(features).CopyTo(_values);
        values.CopyTo(_values.AsSpan(_values.Length - features));
        return _values;
    }

    public void Save(StateWriter state, bool whole) => state.Write(_values);

    public void Load(StateReader state, int version) => state.ReadFinite(_values);
}
