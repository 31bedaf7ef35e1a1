using Ldof.Core.Incidents;
using Ldof.Core.State;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>
/// Joins the scores of a key's features. Among many features one is always a little odd, so it takes several that
/// depart together, or one that is far out. A fault seldom reaches them all in the same event, so a score counts for a
/// few events.
/// </summary>
internal sealed class JointScore(int features)
{
    private readonly List<(int Feature, double Score, long Event)> _recent = [];

    /// <param name="departures">At most one for each feature.</param>
    /// <param name="number">The event's number among its key's.</param>
    public double Next(List<Departure> departures, long number)
    {
        if (features == 1 || departures.Count == 0)
        {
            return departures.Count > 0 ? departures[0].Score : 0;
        }

        _recent.RemoveAll(past => past.Event <= number - JointEvents);
        _recent.AddRange(
            from departure in departures
            where departure.FreshScore >= Pruned
            select (departure.Feature, departure.FreshScore, number));
        var sum = _recent.GroupBy(past => past.Feature).Sum(scores => Math.Log(1 + scores.Max(past => past.Score)));
        var alone = Math.Log(1 + departures.Max(departure => departure.Score));
        var joint = Math.Exp(JointWeight * Math.Max(sum, alone) / Math.Sqrt(features)) - 1;

        // Processors may differ in a logarithm's last bit, and an alert that is sent twice must be the same.
        return (float)Math.Min(joint, HighestScore);
    }

    public void Save(StateWriter state)
    {
        state.Write(_recent.Count);
        foreach (var (feature, score, number) in _recent)
        {
            state.Write(feature);
            state.Write([score]);
            state.Write(number);
        }
    }

    public void Load(StateReader state)
    {
        _recent.Clear();
        for (var left = state.ReadNumber(JointEvents * features); left > 0; left--)
        {
            _recent.Add(((int)state.ReadNumber(features - 1), state.ReadFinite(), state.ReadNumber()));
            StateReader.Require(_recent[^1].Score >= 0, "a score is negative");
        }
    }
}
