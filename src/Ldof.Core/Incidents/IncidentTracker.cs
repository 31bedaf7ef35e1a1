using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>How an incident ended.</summary>
/// <param name="Id">Empty if it was never announced.</param>
/// <param name="Lead">The feature to name, with its present value and what was expected of it.</param>
/// <param name="Farthest">The same when it was farthest out.</param>
/// <param name="Worst">The highest score that was sent.</param>
internal sealed record Resolution(
    string Id, IncidentOutcome Outcome, Departure Lead, Departure Farthest, CountOrDuration Lasted, double Worst)
{
    /// <summary>For one that is forgotten: whether its key has only stopped sending, and keeps its windows.</summary>
    public bool HasStopped { get; init; }

    public IReadOnlyList<Excursion> Excursions { get; init; } = [];
}

/// <summary>
/// Turns one key's alarms, from any method, into incidents: one message to open, more only for news, and one to
/// resolve. An incident may be followed for a while before it is announced. While one is open, it must see every event
/// of the key in order, by either <see cref="Note"/> or <see cref="Pass"/>.
/// </summary>
internal sealed class IncidentTracker(int features, IReadOnlyList<Check> checks) : ISavedState
{
    private bool _wasOpen;

    /// <param name="checks">Those of the detector's method.</param>
    public static KeySection<IncidentTracker> SectionFor(IReadOnlyList<Check> checks) =>
        new(tag: 22, version: 2, (detector, features) => new((int)detector.Dimensions(features), checks));

    public Incident? Open { get; private set; }

    /// <summary>The id of the alert that announced the incident; empty if none has.</summary>
    public string Id { get; set; } = "";

    public bool IsAnnounced => Id.Length > 0;

    public bool HasNews => _wasOpen || Open is not null;

    /// <summary>Whether a departure is only the way back from the open incident, and so no cause for alarm.</summary>
    public bool Explains(Departure departure) => Open?.Excursions.Exists(each => each.Explains(departure)) == true;

    /// <summary>Whether an alarm has a headline that the open incident has not had.</summary>
    public bool HasHeadline(Alarm alarm) => Open is not null && (alarm.Headlines & ~Open.Told) != 0;

    /// <summary>Takes an event with an alarm. Only one that is told can open an incident.</summary>
    public void Note(Alarm alarm, bool isTold, in KeyEvent next)
    {
        Open ??= isTold ? new Incident() : null;
        Open?.Note(alarm, isTold, next);
    }

    /// <summary>Takes an event without an alarm, which may end the incident.</summary>
    /// <param name="away">The first feature that has not come back.</param>
    public Resolution? Pass(in KeyEvent next, out Excursion? away)
    {
        away = Open?.Advance(next);
        if (Open is null)
        {
            return null;
        }

        if (Open.Spell.IsCalm)
        {
            return Close(IncidentOutcome.Recovered, Open.Excursions[0], Open.Excursions[0].Now(next));
        }

        var isAccepted = away is not null && (away.IsSettled || Open.Spell.HasLasted(days: 1));
        var settled = away is null ? Open.Excursions.Find(each => each.IsSettled) : isAccepted ? away : null;
        return settled is null ? null : Close(IncidentOutcome.NewNormal, settled, settled.Now(next));
    }

    /// <summary>Ends the open incident, if there is one, with no word on how the key is.</summary>
    public Resolution? Forget() =>
        Open is null ? null : Close(IncidentOutcome.Forgotten, Open.Excursions[0], Open.Excursions[0].Start);

    public void Save(StateWriter state, bool whole)
    {
        state.Write(_wasOpen = Open is not null);
        if (Open is not null)
        {
            state.Write(Id);
            Open.Save(state);
        }
    }

    public void Load(StateReader state, int version)
    {
        _wasOpen = state.ReadFlag();
        Id = _wasOpen ? state.ReadText() : "";
        Open = _wasOpen ? Incident.Load(state, version, features, checks) : null;
    }

    private Resolution Close(IncidentOutcome outcome, Excursion named, in Departure lead)
    {
        var lasted = Open!.Lasted(untilCalm: outcome == IncidentOutcome.Recovered);
        var farthest = named.Start with { Value = named.Farthest };
        var resolution = new Resolution(Id, outcome, lead, farthest, lasted, Open.Worst)
        {
            Excursions = Open.Excursions,
        };
        (Open, Id) = (null, "");
        return resolution;
    }
}
