using Ldof.Core.Expressions;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.History;

/// <summary>
/// Turns a metric's raw value into what is watched. The details are its <see cref="MetricType"/> and then a
/// histogram's buckets; a gauge has none.
/// </summary>
internal sealed class MetricReading : IHistory
{
    private readonly Rate _rate = new();
    private bool _hadFraction;
    private double _count;
    private double[] _buckets = [];

    /// <summary>A gauge has no past.</summary>
    public bool HasNews => _rate.HasReading;

    public double? Peek(double value, long time, ReadOnlySpan<double> details) => TypeOf(details) switch
    {
        MetricType.Gauge => value,
        MetricType.Derive when _hadFraction || !double.IsInteger(value) => value,
        MetricType.Histogram when _rate.Peek(value, time, []) is null => null,

        // A lower count is a restart, since which all of it has been counted.
        MetricType.Histogram when value < _count => Histograms.Quantile(value, details[1..], earlier: []),
        MetricType.Histogram => Histograms.Quantile(value - _count, details[1..], _buckets),
        _ => _rate.Peek(value, time, []),
    };

    public void Remember(double value, long time, ReadOnlySpan<double> details)
    {
        var type = TypeOf(details);
        if (type != MetricType.Gauge)
        {
            _rate.Remember(value, time, []);
            _hadFraction |= type == MetricType.Derive && !double.IsInteger(value);
            _count = details.Length > 1 ? value : 0;
            Array.Resize(ref _buckets, details.Length - 1);
            details[1..].CopyTo(_buckets);
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        _rate.Save(state, whole);
        state.Write(_hadFraction);
        state.Write(_buckets.Length);
        state.Write(_buckets is [] ? [] : [_count]);
        state.Write(_buckets);
    }

    public void Load(StateReader state, int version)
    {
        _rate.Load(state, version);
        _hadFraction = state.ReadFlag();
        var buckets = state.ReadNumber(2 * Histograms.MostBuckets);
        _count = buckets > 0 ? state.ReadFinite() : 0;
        _buckets = state.ReadFiniteArray(buckets);
    }

    private static MetricType TypeOf(ReadOnlySpan<double> details) =>
        details.IsEmpty ? MetricType.Gauge : (MetricType)details[0];
}
