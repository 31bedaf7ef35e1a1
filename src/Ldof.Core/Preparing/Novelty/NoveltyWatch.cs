using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Novelty;

/// <summary>Finds the values of <c>--new</c> that are worth an alert, in one partition.</summary>
internal sealed class NoveltyWatch(DetectorDefinition detector, OwnedState state, Tally tally)
{
    private readonly PerKey<KnownValues> _known = state.Take(KnownValues.Section);
    private readonly double _expression = RecentSet.HashOf($"{detector.Formulas!.Category}");
    private readonly bool _arePatterns = detector.Formulas.Category is { Function: not null, Name: "pattern" };

    public void Hear(KeyHandle key, in Observation observation, List<NewValue> found)
    {
        if (observation.Category is not { } value)
        {
            return;
        }

        var known = _known[key];
        known.KeepOnlyFor(_expression);
        var hasSettled = known.HasSettled(detector.Options.WarmUp, observation.Origin.Time);
        var isNew = known.Add(value, _arePatterns, observation.Origin.Time);
        tally[Counted.Compared]++;
        if (!hasSettled || detector.IsQuietAt(observation.Origin.Time))
        {
            tally[Counted.Learned]++;
        }
        else if (isNew && known.IsAlwaysNew)
        {
            tally[Counted.AlwaysNew]++;
        }
        else if (isNew)
        {
            tally[Counted.NewValues]++;
            found.Add(new NewValue(key, observation.Origin, value));
        }
    }
}
