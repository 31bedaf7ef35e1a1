using Ldof.Core.Streaming.State;

namespace Ldof.Core.Streaming.Preparing;

/// <summary>One key's last few events, end to end.</summary>
internal sealed class Shingle(int features, int length) : ISavedState
{
    private readonly double[] _values = new double[features * length];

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
