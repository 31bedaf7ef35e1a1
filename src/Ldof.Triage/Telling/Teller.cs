using Ldof.Core;
using Ldof.Triage.Stories;

namespace Ldof.Triage.Telling;

/// <summary>Collects the stories that have changed, and then judges together which of them people hear of.</summary>
internal sealed class Teller(TriageOptions options, TriageCounters counters)
{
    /// <summary>How long changes are collected, so that a storm's first message is not about one host.</summary>
    private const long Gathering = TimeSpan.TicksPerMinute;

    private readonly Budget? _budget = options.PagesPerDay is { } pages ? new Budget(pages) : null;
    private readonly StoryMessages _wording = new(options.PublicUrl);
    private readonly HashSet<Story> _changed = [];
    private List<Alert> _messages = [];

    /// <summary>False while it reads what an earlier or another process has decided on.</summary>
    public bool IsActive { get; set; }

    /// <summary>When the changes should be judged; null if there are none.</summary>
    public long? DueAt { get; private set; }

    public void Changed(Story story, long now)
    {
        story.TouchedAt = now;
        _changed.Add(story);
        DueAt ??= now + Gathering;
    }

    public void Judge(long now)
    {
        var stories = _changed.Where(story => !story.IsGone).OrderBy(story => story.Rise.Time).ToList();
        _changed.Clear();
        DueAt = null;
        var risen = stories.FindAll(story => story.HasRisen);
        risen.ForEach(story => _budget?.Enter(story, now));
        var admitted = risen.Count > 0 ? _budget?.Admitted(now) : null;
        var first = _messages.Count;
        foreach (var story in stories)
        {
            if (story.HasRisen && (story.Told is null ? Admits(story, admitted) : StoryMessages.HasNews(story)))
            {
                Send(story, _wording.Firing(story));
            }

            if (story.NeedsResolution)
            {
                Send(story, StoryMessages.Resolved(story, now));
            }

            story.HasRisen = false;
        }

        var inTimeOrder = _messages[first..].OrderBy(message => message.Time).ToList();
        _messages.RemoveRange(first, inTimeOrder.Count);
        _messages.AddRange(inTimeOrder);
    }

    /// <summary>The messages since the last call.</summary>
    public List<Alert> TakeMessages()
    {
        (var messages, _messages) = (_messages, []);
        return messages;
    }

    public void Prune() => _budget?.Prune();

    private bool Admits(Story story, HashSet<Story>? admitted)
    {
        Hold? hold = story.Width == 0 ? Hold.Verdict
            : admitted?.Contains(story) == false ? Hold.Budget
            : IsActive ? null
            : Hold.Earlier;
        if (IsActive && (hold is null || story.Hold is null))
        {
            counters.CountStory(hold);
        }

        story.Hold = hold;
        return hold is null;
    }

    private void Send(Story story, Alert message)
    {
        if (IsActive)
        {
            (story.Told, story.Straggler) = (message with { History = [], Event = null }, null);
            _messages.Add(message);
        }
    }
}
