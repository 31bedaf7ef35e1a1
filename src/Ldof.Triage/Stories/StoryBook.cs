using System.IO.Hashing;
using System.Text;
using Ldof.Core;

namespace Ldof.Triage.Stories;

/// <summary>Finds the stories and incidents that are remembered.</summary>
internal sealed class StoryBook
{
    private const string Mark = "#story-";

    /// <summary>How many incidents keep their charts: so many of the latest, and as many more that were sent.</summary>
    private const int MostWhole = 2000;

    private readonly Dictionary<string, Story> _stories = [];
    private readonly Dictionary<(string? Group, string Id), Incident> _incidents = [];
    private readonly Dictionary<(string? Group, string? Detector, string? Key), Incident> _runs = [];
    private readonly HashSet<string?> _groups = [];

    /// <summary>Incidents that a sent story has listed, and whose alerts are still to be read.</summary>
    private readonly Dictionary<(string? Group, string Id), Story> _awaited = [];

    private readonly Queue<Incident> _whole = [];
    private readonly Queue<Incident> _wholeAndSent = [];

    public IEnumerable<Story> Stories => _stories.Values;

    public IReadOnlyCollection<Incident> Incidents => _incidents.Values;

    /// <summary>The id of the incident that a story is named after, or the id itself if it is no story's.</summary>
    public static string FounderOf(string id) =>
        id.LastIndexOf(Mark, StringComparison.Ordinal) is var at and >= 0 ? id[..at] : id;

    /// <summary>The one that a message is about, which a worker that named no group may have opened.</summary>
    public Incident? IncidentOf(Alert alert) => alert.Incident is { } id
        ? _incidents.GetValueOrDefault((alert.Group, id)) ?? _incidents.GetValueOrDefault((null, id))
        : _runs.GetValueOrDefault((alert.Group, alert.Detector, alert.Key)) is { IsOpen: true } run ? run
        : _incidents.GetValueOrDefault((alert.Group, alert.Id));

    /// <summary>Also by the id of one of its incidents, or of a story that has become part of it.</summary>
    public Story? StoryOf(string id) => _stories.GetValueOrDefault(id) ?? Named(FounderOf(id)).FirstOrDefault()?.Story;

    /// <summary>The incidents that a person means by the id of a story or an incident.</summary>
    public IEnumerable<Incident> Meant(string id) => FounderOf(id) == id ? Named(id) : StoryOf(id)?.Members ?? [];

    /// <summary>The story that it was sent in before a restart, if that is known.</summary>
    public Story? Add(Incident incident)
    {
        _groups.Add(incident.Group);
        _incidents[(incident.Group, incident.Id)] = incident;
        if (incident is { EndsByItself: true, Latest: { Time: not null } alert })
        {
            _runs[(alert.Group, alert.Detector, alert.Key)] = incident;
        }

        return _awaited.Remove((incident.Group, incident.Id), out var story) ? story : null;
    }

    /// <summary>Its id depends on its first incident alone, so that any process gives the same.</summary>
    public Story Found(Incident founder)
    {
        var hash = XxHash32.HashToUInt32(Encoding.UTF8.GetBytes($"{founder.Group}\n{founder.OpenedAt}"));
        return Open($"{founder.Id}{Mark}{hash:x8}");
    }

    public void Merge(Story story, Story other)
    {
        story.Absorb(other);
        _stories.Remove(other.Id);
    }

    /// <summary>Takes in a message that this or another process has sent.</summary>
    public Story Recall(Alert message)
    {
        static (AlertStatus?, int?, AlertSeverity?) Progress(Alert told) => (told.Status, told.Count, told.Severity);
        var story = Open(message.Incident!);
        if (story.Told is null || Progress(message).CompareTo(Progress(story.Told)) > 0)
        {
            (story.Told, story.Hold) = (message with { History = [] }, null);
        }

        // Any resolution but a straggler's own may be a repeat, which readers drop.
        story.HasEndedOnTopic |= message.Status == AlertStatus.Resolved;
        story.Straggler = story.HasEndedOnTopic && message.Status == AlertStatus.Firing ? message.Id
            : message.Id == story.ResolutionId ? null
            : story.Straggler;
        foreach (var member in message.Members ?? [])
        {
            if (_incidents.GetValueOrDefault((member.Group, member.Incident)) is not { } known)
            {
                _awaited[(member.Group, member.Incident)] = story;
            }
            else if (known.Story.Told is null)
            {
                Merge(story, known.Story);
            }
        }

        return story;
    }

    /// <summary>For one that has just been given a whole alert.</summary>
    public void LimitCharts(Incident incident)
    {
        if (incident.Story.Leads.Contains(incident))
        {
            _whole.Enqueue(incident);
        }

        if (_whole.Count > MostWhole && _whole.Dequeue() is var oldest)
        {
            if (oldest.Story.Told is not null && oldest.Story.Leads.Contains(oldest))
            {
                _wholeAndSent.Enqueue(oldest);
                oldest = _wholeAndSent.Count > MostWhole ? _wholeAndSent.Dequeue() : null;
            }

            oldest?.Slim();
        }
    }

    public void Forget(List<Story> stories)
    {
        stories.ForEach(story => story.IsGone = true);
        _stories.RemoveWhere(story => story.IsGone);
        _awaited.RemoveWhere(story => story.IsGone);
        _incidents.RemoveWhere(incident => incident.Story.IsGone);
        _runs.RemoveWhere(incident => !incident.IsOpen);

        // Only a process that is not deciding leaves one unresolved, and must still know of it.
        foreach (var story in stories.Where(story => story.IsFiring))
        {
            Open(story.Id).Told = story.Told;
        }
    }

    private IEnumerable<Incident> Named(string id) =>
        _groups.Select(group => _incidents.GetValueOrDefault((group, id))).OfType<Incident>();

    private Story Open(string id) => _stories.GetValueOrDefault(id) ?? (_stories[id] = new Story(id));
}
