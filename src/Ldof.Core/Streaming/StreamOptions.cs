using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Points;
using Ldof.Core.Streaming.Ranking;

namespace Ldof.Core.Streaming;

/// <summary>With the records themselves, all that decides which events of a stream alert.</summary>
internal sealed record StreamOptions
{
    public ScoringOptions Scoring { get; init; } = new();

    public PointOptions Points { get; init; } = new();

    public CountOrDuration Window { get; init; } = CountOrDuration.Events(1000);

    /// <summary>The most events in a time window.</summary>
    public int MaxWindow { get; init; } = 100_000;

    public CountOrDuration? Slide { get; init; }

    public CountOrDuration? Cooldown { get; init; }

    public int Top { get; init; } = 5;

    public double MinScore { get; init; } = 1.5;

    /// <summary>Until a key has had this many events, its threshold is raised in proportion.</summary>
    public int WarmUp { get; init; }

    /// <summary>The most windows in one partition.</summary>
    public int MaxKeys { get; init; } = 100_000;

    /// <summary>The most points that a window holds.</summary>
    public int Capacity => Window.IsTime ? MaxWindow : (int)Window.Amount;

    /// <summary>The ticks of the first option that goes by event time; null when none does.</summary>
    public long? TimeScale => Ticks(Window) ?? Ticks(Slide) ?? Ticks(Cooldown);

    /// <summary>The threshold in force when a key's newest point has this sequence number.</summary>
    public Threshold ThresholdAt(long sequence)
    {
        var events = sequence + Points.Lead + 1;
        return new(Scoring.Method, events >= WarmUp ? MinScore : MinScore * ((double)WarmUp / events));
    }

    private static long? Ticks(CountOrDuration? extent) => extent is { IsTime: true } time ? time.Amount : null;
}
