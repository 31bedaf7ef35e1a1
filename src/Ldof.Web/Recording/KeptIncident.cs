using Ldof.Core;

namespace Ldof.Web.Recording;

/// <summary>An incident's messages, with its key's values around them. A plain alert stands alone.</summary>
internal sealed class KeptIncident(long number, string id, SeriesName series)
{
    public const int MostMessages = 8;

    private const int MostExcerpts = 5;
    private const double LeastShare = 0.1;

    private readonly List<KeptMessage> _messages = [];
    private readonly List<Excerpt> _excerpts = [];

    public long Number => number;

    public string Id => id;

    public SeriesName Series => series;

    /// <summary>The first that this worker saw, the strongest and the latest.</summary>
    public IReadOnlyList<KeptMessage> Messages => _messages;

    public IReadOnlyList<Excerpt> Excerpts => _excerpts;

    /// <summary>The message with the highest score, or else the first.</summary>
    public KeptMessage Lead { get; private set; } = null!;

    /// <summary>False too once its partition has gone to another worker, which alone will see its end.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>Whether there was time to draw any of its messages.</summary>
    public bool IsDrawn { get; private set; }

    public long Bytes => 200 + _messages.Sum(message => message.Bytes) + (_excerpts.Count * Excerpt.MostBytes);

    /// <param name="points">Null if the key has no series.</param>
    /// <param name="draws">Whether there is time for a picture and excerpts.</param>
    public void Add(Alert alert, AlertScene? scene, KeySeries? points, bool draws)
    {
        // A partition that comes back may repeat what it sent since its checkpoint.
        if (!_messages.Exists(kept => kept.Alert.Id == alert.Id))
        {
            var knownPoints = _messages.Count == 0 ? points?.Count ?? 0 : int.MaxValue;
            Keep(KeptMessage.Of(alert, draws && scene is { } drawn ? Picture.Of(drawn) : null, knownPoints));
        }

        IsDrawn |= draws;
        if (draws && points is not null)
        {
            foreach (var column in ColumnsOf(alert, points).Prepend(0))
            {
                if (_excerpts.Count < MostExcerpts && !_excerpts.Exists(excerpt => excerpt.Column == column))
                {
                    _excerpts.Add(new Excerpt(points, column));
                }
            }
        }

        SetOpen(alert.Incident is not null && alert.Status == AlertStatus.Firing);
    }

    public void Restore(Alert alert)
    {
        if (_messages.Count == 0)
        {
            Keep(KeptMessage.Restored(alert));
        }

        SetOpen(true);
    }

    public void SetOpen(bool isOpen)
    {
        IsOpen = isOpen;
        foreach (var excerpt in _excerpts)
        {
            excerpt.IsOpen = isOpen;
        }
    }

    public void StopExcerpts() => _excerpts.ForEach(excerpt => excerpt.Stop());

    /// <summary>The columns of the features that drive an alert. A silence shows the key's first.</summary>
    public static IEnumerable<int> ColumnsOf(Alert alert, KeySeries series) => alert.Features.Count == 0
        ? [1]
        : alert.Features.TakeWhile((feature, i) => i == 0 || feature.Share >= LeastShare)
            .Select(feature => ColumnOf(feature.Name, series)).Where(column => column > 0).Distinct();

    /// <summary>A shingle's earlier numbers, such as x[t-2], belong to the feature x.</summary>
    private static int ColumnOf(string name, KeySeries series)
    {
        var names = series.Layout.Names;
        for (var j = 0; j < names.Count; j++)
        {
            if (name.StartsWith(names[j], StringComparison.Ordinal)
                && name.AsSpan(names[j].Length) is [] or ['[', 't', '-', ..])
            {
                return 1 + j;
            }
        }

        return 0;
    }

    private void Keep(KeptMessage message)
    {
        if (_messages.Count == 0 || message.Alert.Score > Lead.Alert.Score)
        {
            Lead = message;
        }

        if (_messages.Count == MostMessages)
        {
            _messages.RemoveAt(ReferenceEquals(_messages[1], Lead) ? 2 : 1);
        }

        _messages.Add(message);
    }
}
