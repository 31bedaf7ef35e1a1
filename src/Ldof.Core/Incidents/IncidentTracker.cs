using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>How an incident ended.</summary>
/// <param name="Lead">The feature to name, with its present value and what was expected of it.</param>
/// <param name="Worst">The highest score that was sent.</param>
internal sealed record Resolution(IncidentOutcome Outcome, Departure Lead, double Worst);

/// <summary>
/// Turns one key's alarms, from any method, into incidents: one message to open, more only for news, and one to
/// resolve. It must see every event of the key in order, by either <see cref="Note"/> or <see cref="Pass"/>.
/// </summary>
internal sealed class IncidentTracker(int features, IReadOnlyList<Check> checks) : ISavedState
{
    private Incident? _open;

    public bool IsOpen => _open is not null;

    /// <summary>The id of the alert that opened the incident; empty if none did.</summary>
    public string Id { get; set; } = "";

    public double Worst => _open?.Worst ?? 0;

    /// <param name="checks">Those of the detector's method.</param>
    public static KeySection<IncidentTracker> SectionFor(IReadOnlyList<Check> checks) =>
        new(tag: 22, version: 1, (detector, features) => new((int)detector.Dimensions(features), checks));

    /// <summary>Whether a departure is only the way back from the open incident, and so no cause for alarm.</summary>
    /// <param name="usual">Each feature's usual value at this time, if that is known.</param>
    public bool Explains(Departure departure, double[]? usual) =>
        _open?.Excursions.Exists(excursion => excursion.Explains(departure, usual)) == true;

    public bool IsNews(Alarm alarm) => _open?.IsNews(alarm) ?? true;

    /// <summary>Takes an event with an alarm. Only one that is sent can open an incident.</summary>
    public void Note(Alarm alarm, bool isSent, long? time, double[]? usual)
    {
        if (isSent)
        {
            _open ??= new Incident();
        }

        _open?.Advance(time);
        _open?.Note(alarm, isSent, usual);
    }

    /// <summary>Takes an event without an alarm, which may end the incident.</summary>
    public Resolution? Pass(ReadOnlySpan<double> values, long? time, double[]? usual)
    {
        if (_open is null)
        {
            return null;
        }

        _open.Advance(time);
        var away = _open.FirstAway(values, usual);
        _open.CountCalm(away is null);
        if (_open.IsCalm)
        {
            return Close(IncidentOutcome.Recovered, _open.Excursions[0].Now(values, usual));
        }

        return away is not null && _open.IsOld ? Close(IncidentOutcome.NewNormal, away.Now(values, usual)) : null;
    }

    /// <summary>Ends the open incident, if there is one, of a key that is being forgotten.</summary>
    public Resolution? Forget() => _open is null ? null : Close(IncidentOutcome.Forgotten, _open.Excursions[0].Start);

    public void Save(StateWriter state, bool whole)
    {
        state.Write(IsOpen);
        if (_open is not null)
        {
            state.Write(Id);
            _open.Save(state);
        }
    }

    public void Load(StateReader state, int version)
    {
        _open = null;
        Id = "";
        if (state.ReadFlag())
        {
            Id = state.ReadText();
            _open = Incident.Load(state, features, checks);
        }
    }

    private Resolution Close(IncidentOutcome outcome, in Departure lead)
    {
        var resolution = new Resolution(outcome, lead, Worst);
        _open = null;
        return resolution;
    }
}
