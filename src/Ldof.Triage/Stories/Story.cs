using Ldof.Core;

namespace Ldof.Triage.Stories;

/// <summary>Why a story has not been sent.</summary>
internal enum Hold
{
    /// <summary>It is not among the strongest.</summary>
    Budget,

    /// <summary>All its incidents are like ones that were called fine.</summary>
    Verdict,

    /// <summary>It was there before this process began to decide, and had not been sent.</summary>
    Earlier,
}

/// <summary>Incidents that belong together, and what people have been told of them.</summary>
internal sealed class Story(string id)
{
    public const int MostLeads = 20;

    private readonly List<Incident> _members = [];
    private readonly List<Incident> _leads = [];
    private double _squares;
    private int _critical;

    public string Id => id;

    public IReadOnlyList<Incident> Members => _members;

    /// <summary>The likeliest origin first. Only these keep their alerts whole.</summary>
    public IReadOnlyList<Incident> Leads => _leads;

    public int OpenMembers { get; private set; }

    /// <summary>Its members that no verdict excuses.</summary>
    public int Width { get; private set; }

    public bool IsCritical => _critical > 0;

    /// <summary>It grows with the square root of how wide the story is, and of how long its members last.</summary>
    public double Strength => Width == 0 ? 0 : Math.Sqrt(Math.Max(_squares, 0));

    public long FirstOpenedAt { get; private set; } = long.MaxValue;

    public long LastOpenedAt { get; private set; }

    /// <summary>When anything last happened to it, by triage's clock.</summary>
    public long TouchedAt { get; set; }

    /// <summary>The alert, or the passing of time after it, that last made it stronger.</summary>
    public (RecordSource Source, long Time) Rise { get; set; }

    /// <summary>The same for the last end of a member.</summary>
    public (RecordSource Source, long Time)? Fall { get; set; }

    /// <summary>Since it was last judged.</summary>
    public bool HasRisen { get; set; }

    /// <summary>Its last message.</summary>
    public Alert? Told { get; set; }

    /// <summary>Whether its resolution has been read from the story topic.</summary>
    public bool HasEndedOnTopic { get; set; }

    /// <summary>The id of news that is its last word there all the same, as from a process that was frozen.</summary>
    public string? Straggler { get; set; }

    /// <summary>Kept until a member changes, since wording a storm takes a pass over all of it.</summary>
    public (string? Key, string Summary)? Wording { get; set; }

    public Hold? Hold { get; set; }

    /// <summary>It has become part of another, or has been forgotten.</summary>
    public bool IsGone { get; set; }

    public bool IsFiring => Told?.Status == AlertStatus.Firing;

    /// <summary>Its resolution has listed all its incidents, so any other would go untold in it.</summary>
    public bool IsComplete => Told is { Status: AlertStatus.Resolved } end && end.Count <= end.Members?.Count;

    /// <summary>One that answers a straggler is named after that, so a reader drops it only if it drops both.</summary>
    public string ResolutionId => $"{Straggler ?? Id}#resolved";

    public bool NeedsResolution => Straggler is not null || (IsFiring && OpenMembers == 0);

    public void Add(Incident member)
    {
        member.Story = this;
        _members.Add(member);
        FirstOpenedAt = Math.Min(FirstOpenedAt, member.OpenedAt);
        LastOpenedAt = Math.Max(LastOpenedAt, member.OpenedAt);
        Count(member, +1);
        Rank(member);
    }

    /// <summary>Every change of a member goes through here, so that no sum needs a pass over all.</summary>
    public void Change(Incident member, Action change)
    {
        Count(member, -1);
        change();
        Count(member, +1);
        _leads.Remove(member);
        Rank(member);
    }

    public void Absorb(Story other)
    {
        other._members.ForEach(Add);
        other.IsGone = true;
    }

    private void Count(Incident member, int sign)
    {
        Wording = null;
        OpenMembers += member.IsOpen ? sign : 0;
        if (member.ExcusedBy is null)
        {
            Width += sign;
            _critical += member.IsCritical ? sign : 0;
            _squares += sign * member.HowFar * member.HowFar * (1 << member.Doublings);
        }
    }

    private void Rank(Incident member)
    {
        var precedence = member.Precedence;
        _leads.Insert(_leads.FindLastIndex(lead => lead.Precedence >= precedence) + 1, member);
        if (_leads.Count > MostLeads)
        {
            _leads[^1].Slim();
            _leads.RemoveAt(MostLeads);
        }
    }
}
