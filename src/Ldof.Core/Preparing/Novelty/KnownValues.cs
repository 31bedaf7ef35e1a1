using Ldof.Core.State;

namespace Ldof.Core.Preparing.Novelty;

/// <summary>The values of <c>--new</c> that one key has had, and how often one is new.</summary>
internal sealed class KnownValues : ISavedState
{
    public const int EventsToSettle = 500;

    /// <summary>A sparse key settles with so many, once it has had <see cref="SparseTime"/>.</summary>
    private const int SparseEvents = 100;

    private const long SparseTime = 3 * TimeSpan.TicksPerHour;

    // A restart may bring dozens of new messages in a row. Ids bring them faster than that, or for longer.
    private const double ShortSpan = 250;
    private const double MostInShortSpan = 0.4;
    private const double LongSpan = 10_000;
    private const double MostInLongSpan = 1.0 / 25;

    private RecentSet _values = new();
    private RecentSet _variants = new();
    private double _expression;
    private long _events;
    private long? _since;
    private double _shortShare;
    private double _longShare;

    public static KeySection<KnownValues> Section { get; } = new(tag: 30, version: 1, (_, _) => new());

    /// <summary>Whether so many of its values are new that one more is no news.</summary>
    public bool IsAlwaysNew => _shortShare > MostInShortSpan || _longShare > MostInLongSpan;

    /// <summary>Starts afresh if the values are those of another expression, whose hash this is.</summary>
    public void KeepOnlyFor(double expression)
    {
        if (expression != _expression)
        {
            (_expression, _values, _variants) = (expression, new(), new());
            (_events, _since, _shortShare, _longShare) = (0, null, 0, 0);
        }
    }

    /// <summary>Whether it has had time to show its usual values.</summary>
    /// <param name="warmUp">The events that the user asks for, or 0.</param>
    public bool HasSettled(int warmUp, long? time) => warmUp > 0
        ? _events >= warmUp
        : _events >= EventsToSettle || (_events >= SparseEvents && time - _since >= SparseTime);

    /// <summary>Whether it is new.</summary>
    public bool Add(string value, bool isPattern, long? time)
    {
        var isNew = !_values.Meet(RecentSet.HashOf(value))
            && !(isPattern && PatternVariants.Add(value, _values, _variants));
        _events++;
        _since ??= time;
        _shortShare += ((isNew ? 1 : 0) - _shortShare) / Math.Min(_events, ShortSpan);
        _longShare += ((isNew ? 1 : 0) - _longShare) / LongSpan;
        return isNew;
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write([_expression, _shortShare, _longShare]);
        state.Write(_events);
        state.WriteOptional(_since);
        _values.Save(state, whole);
        _variants.Save(state, whole);
    }

    public void Load(StateReader state, int version)
    {
        (_expression, _shortShare, _longShare) = (state.ReadFinite(), state.ReadFinite(), state.ReadFinite());
        (_events, _since) = (state.ReadNumber(), state.ReadOptional());
        _values.Load(state, version);
        _variants.Load(state, version);
    }
}
