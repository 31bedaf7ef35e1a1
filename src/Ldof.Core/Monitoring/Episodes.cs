using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Monitoring.Memory;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>
/// Follows one feature's departures to their end, whatever is sent of them. The windows learn from all that comes, in
/// case it lasts. When the feature comes back it was an incident, and they unlearn it.
/// </summary>
internal sealed class Episodes(Series series)
{
    /// <summary>
    /// Of an episode's blocks, half of a window's k stay, and at least so many. So one never makes the next usual,
    /// and what comes often does become so.
    /// </summary>
    private const int FewestKept = 2;

    /// <summary>A new normal covers what goes up to so many times as far.</summary>
    private const double SettledRoom = 2;

    /// <summary>After so many days, most of those that a season goes by are of the new normal.</summary>
    private const int DaysToAccept = 5;

    private const int Most = 16;

    private readonly List<Episode> _open = [];

    public bool IsEmpty => _open.Count == 0;

    /// <summary>Whether the value has moved by more than a little, which its swings and its peaks follow.</summary>
    public bool HasMoved => _open.Exists(each => each.IsOfValue && each.Kind != EpisodeKind.Weak);

    public bool HasTrouble => _open.Exists(each => each.IsOfValue && each.Kind >= EpisodeKind.Trouble);

    /// <summary>Where the feature belongs, if it is in trouble.</summary>
    public double? Expected =>
        _open.Find(each => each is { IsOfValue: true, Kind: EpisodeKind.Trouble })?.Expected(series);

    /// <summary>Whether a departure is only what is left of an episode, or the way back from one.</summary>
    public bool Explain(in Sighting sighting)
    {
        foreach (var episode in _open)
        {
            if (episode.Covers(sighting.Gauge, sighting.Sign)
                ? IsLeftOver(episode, sighting)
                : episode.Covers(sighting.Gauge, -sighting.Sign) && IsWayBack(episode, sighting))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves a check's edge of the band out past the values that <see cref="Explain"/> would mute.</summary>
    public double Widen(double edge, Gauge gauge, double expected, int sign)
    {
        foreach (var episode in _open.Where(each => each.IsOfValue && each.Kind != EpisodeKind.Weak))
        {
            var belongs = episode.Expected(series);
            var muted = episode.Sign != sign ? Math.Abs(expected - belongs)
                : gauge.Check.Events == 1 ? double.NegativeInfinity
                : episode.Kind == EpisodeKind.Settled ? SettledRoom * episode.Farthest
                : episode.Margin(series);
            edge = sign * Math.Max(sign * edge, (sign * belongs) + muted);
        }

        return edge;
    }

    /// <summary>Takes over what an incident of an earlier format was following.</summary>
    public void Resume(in Sighting sighting, Spell spell)
    {
        if (_open.Count < Most)
        {
            _open.Add(Episode.Begin(series, sighting, EpisodeKind.Trouble, spell));
        }
    }

    /// <summary>A weak episode gives way to a strong one, which may have begun somewhere else.</summary>
    public void Note(in Sighting sighting, EpisodeKind kind)
    {
        var (gauge, sign) = (sighting.Gauge, sighting.Sign);
        var known = _open.Find(each => each.Covers(gauge, sign) && each.Kind != EpisodeKind.Settled
            && (each.Kind == EpisodeKind.Routine) == (kind == EpisodeKind.Routine));
        if (known?.Kind < kind)
        {
            _open.Remove(known);
            known = null;
        }

        if (known is null && _open.Count < Most)
        {
            _open.Add(known = Episode.Begin(series, sighting, kind));
        }

        known?.Spell.Alarm();
    }

    public void CountBlock() => _open.ForEach(each => each.Blocks = Math.Min(each.Blocks + 1, BlockWindow.MostBlocks));

    /// <summary>Takes each event, after its departures.</summary>
    public Standing Follow(in ClockReading clock)
    {
        var standing = Standing.Usual;
        for (var i = _open.Count - 1; i >= 0; i--)
        {
            var episode = _open[i];
            var isAway = episode.Follow(series, clock);
            if (isAway && episode.Kind is EpisodeKind.Weak or EpisodeKind.Trouble)
            {
                standing |= episode.Gauge.Check.AwayTo(episode.Sign);
                standing |= episode.Spell.HasLasted(days: 1) ? Standing.Settling : 0;
            }

            if (episode.Spell.IsCalm)
            {
                End(episode, cameBack: true);
            }
            else if (isAway && episode.Kind == EpisodeKind.Trouble && episode.Spell.HasLasted(days: 1))
            {
                Settle(episode);
            }
            else if (isAway && episode.Spell.HasLasted(episode.Kind == EpisodeKind.Settled ? DaysToAccept : 1))
            {
                End(episode, cameBack: false);
            }
        }

        return standing;
    }

    public void Save(StateWriter state)
    {
        state.Write(_open.Count);
        _open.ForEach(each => each.Save(state));
    }

    public void Load(StateReader state)
    {
        for (var left = state.ReadNumber(Most); left > 0; left--)
        {
            _open.Add(Episode.Load(state, series));
        }
    }

    /// <summary>
    /// A mean remembers a departure after it is over, and a check may not be used to a new normal yet.
    /// </summary>
    private bool IsLeftOver(Episode episode, in Sighting sighting)
    {
        var (isMean, gap) = (sighting.Gauge.Check.Events > 1, episode.Gap(series));
        return episode.Kind == EpisodeKind.Settled
            ? gap <= SettledRoom * episode.Farthest
                && (isMean || episode.Sign * (sighting.Expected - episode.Expected(series)) < gap / 2)
            : isMean && episode.Kind != EpisodeKind.Weak && !episode.IsAway(series);
    }

    private bool IsWayBack(Episode episode, in Sighting sighting) =>
        episode.Kind != EpisodeKind.Weak && -episode.Gap(series)
        < (episode.IsOfValue ? Math.Abs(series.Value - sighting.Expected) / 2 : episode.Gauge.Window.Width);

    private void Settle(Episode episode)
    {
        episode.Kind = EpisodeKind.Settled;
        if (episode.IsOfValue && series.HasTime && series.Seasons.LeftOut.To != Seasons.Forever)
        {
            series.Seasons.LeftOut = (episode.Slot, Seasons.Forever);
        }
    }

    private void End(Episode episode, bool cameBack)
    {
        _open.Remove(episode);
        var seasons = series.Seasons;
        if (episode.Kind == EpisodeKind.Settled && seasons.LeftOut == (episode.Slot, Seasons.Forever))
        {
            seasons.LeftOut = cameBack ? (episode.Slot, seasons.Slot) : default;
        }

        // Until the days are known it may be their pattern. And bursts that keep coming are how the feature is now.
        if (cameBack && episode is { Kind: >= EpisodeKind.Trouble, Spell.WasMostlyAway: true, KnewItsDay: true }
            && episode.Blocks - Math.Max(FewestKept, series.Levels.K / 2) is > 0 and var blocks)
        {
            series.Unlearn(blocks);
            _open.ForEach(other => other.Blocks = Math.Max(0, other.Blocks - blocks));
        }
    }
}
