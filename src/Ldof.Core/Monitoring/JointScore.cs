using Ldof.Core.Incidents;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>
/// Joins the scores of a key's features. Among many features one is always a little odd, so it takes several that
/// depart together, or one that is far out. A fault seldom reaches them all in the same event, so a score counts for a
/// few events.
/// </summary>
internal sealed class JointScore(int features) : ISavedState
{
    private const int Events = 5;
    private const double Weight = 1.2;

    // One feature alone must score more by this times the cube of the features' doublings, but never more than that.
    private const double AloneWeight = 0.07;
    private const double MostAlone = 10;

    /// <summary>
    /// A key that is far from all that it has been, for so many events, needs less from its features.
    /// </summary>
    private const int RemoteEvents = 3;

    private const double RemoteBonus = 0.5;

    private readonly List<(int Feature, double Score, long Event)> _recent = [];
    private long _remoteFrom;
    private long _remoteTo;

    public static KeySection<JointScore> Section { get; } = new(tag: 21, version: 2, (_, features) => new(features));

    public bool HasNews => features > 1;

    /// <param name="departures">At most one for each feature.</param>
    /// <param name="number">The event's number among its key's.</param>
    public double Next(List<Departure> departures, bool isRemote, long number)
    {
        if (isRemote)
        {
            (_remoteFrom, _remoteTo) = (_remoteTo == number - 1 ? _remoteFrom : number, number);
        }

        if (features == 1 || departures.Count == 0)
        {
            return departures.Count > 0 ? departures[0].Score : 0;
        }

        _recent.RemoveAll(past => past.Event <= number - Events);
        _recent.AddRange(
            from departure in departures
            where departure.FreshScore >= Gauge.Pruned
            select (departure.Feature, departure.FreshScore, number));
        var strongest = departures.Max(departure => departure.Score);
        var sum = _recent.GroupBy(past => past.Feature).Sum(scores => Math.Log(1 + scores.Max(past => past.Score)));
        var joint = Math.Exp(Weight * Math.Max(sum, Math.Log(1 + strongest)) / Math.Sqrt(features)) - 1;
        var alone = strongest / Math.Min(1 + (AloneWeight * Math.Pow(Math.Log2(features), 3)), MostAlone);
        var remote = isRemote && number - _remoteFrom + 1 >= RemoteEvents ? RemoteBonus : 0;

        // Processors may differ in a logarithm's last bit, and an alert that is sent twice must be the same.
        return (float)Math.Min(Math.Max(joint + remote, alone), Gauge.HighestScore);
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(_remoteFrom);
        state.Write(_remoteTo);
        state.Write(_recent.Count);
        foreach (var (feature, score, number) in _recent)
        {
            state.Write(feature);
            state.Write([score]);
            state.Write(number);
        }
    }

    public void Load(StateReader state, int version)
    {
        _recent.Clear();
        if (version == 1)
        {
            // It held no more than the last three events' scores, and departures that episodes now follow.
            state.SkipRest();
            return;
        }

        (_remoteFrom, _remoteTo) = (state.ReadNumber(), state.ReadNumber());
        for (var left = state.ReadNumber(Events * features); left > 0; left--)
        {
            _recent.Add(((int)state.ReadNumber(features - 1), state.ReadFinite(), state.ReadNumber()));
            StateReader.Require(_recent[^1].Score >= 0, "a score is negative");
        }
    }
}
