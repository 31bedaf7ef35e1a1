using Ldof.Core.Expressions;

namespace Ldof.Core.Options;

/// <summary>A detector's options once they are known to work together, with what follows from them.</summary>
internal sealed class DetectorDefinition
{
    private DetectorDefinition(DetectorOptions options)
    {
        DetectorRules.CheckEach(options);

        // An option without effect must not make saved state look stale.
        Options = options.Window.IsTime ? options : options with { MaxWindow = new DetectorOptions().MaxWindow };
        Scoring = new() { K = options.K, Scale = options.Scale, Distance = options.Distance, Method = options.Method };
        Capacity = options.Window.IsTime ? options.MaxWindow : (int)options.Window.Amount;
        TimeScale = Ticks(options.Window) ?? Ticks(options.Slide) ?? Ticks(options.Cooldown);
        Clock = LocalClock.Named(options.TimeZone);
        Formulas = Formulas.Of(options);
        Intervals = IntervalOptions.Of(options);
        Rules = new DepartureRules(options);
        NeedsTime = TimeScale is not null || Formulas?.NeedsTime == true || options.For is { IsTime: true }
            || options is not { Silence: null, Retire: null, QuietBefore: null };
        DetectorRules.CheckTogether(this);
    }

    public DetectorOptions Options { get; }

    /// <summary>Null for the one detector of a config that names none.</summary>
    public string? Name => Options.Name;

    public ScoringOptions Scoring { get; }

    public DepartureRules Rules { get; }

    /// <summary>The most points that a window holds.</summary>
    public int Capacity { get; }

    /// <summary>The ticks of the first option that goes by event time; null when none does.</summary>
    public long? TimeScale { get; }

    /// <summary>Whether an event without a time is rejected.</summary>
    public bool NeedsTime { get; }

    public TimeSpan Horizon => Options.Horizon ?? TimeSpan.FromDays(1);

    public LocalClock Clock { get; }

    /// <summary>Null without a filter, computed features and intervals.</summary>
    public Formulas? Formulas { get; }

    public IntervalOptions? Intervals { get; }

    /// <summary>How many of a key's first events give no point.</summary>
    public int ShingleLag => Options.Shingle - 1;

    /// <exception cref="UsageException">The options cannot work.</exception>
    public static DetectorDefinition ForStream(DetectorOptions options)
    {
        var detector = new DetectorDefinition(options);
        DetectorRules.CheckStream(detector);
        return detector;
    }

    /// <summary>For a set that is scored all at once. The options of a sliding window are ignored.</summary>
    /// <exception cref="UsageException">The options cannot work.</exception>
    public static DetectorDefinition ForWholeSet(DetectorOptions options)
    {
        var still = DetectorOption.All.Where(option => option.Declared.Scope == OptionScope.Streams)
            .Aggregate(options, (others, option) => option.Reset(others));
        var detector = new DetectorDefinition(still with { MaxKeys = Limits.Keys });
        return options.Method == ScoreMethod.Monitor
            ? throw new UsageException("--method monitor follows events in time order. Use it with 'ldof replay'.")
            : detector;
    }

    /// <summary>Whether events of this time send nothing.</summary>
    public bool IsQuietAt(long? time) => time < Options.QuietBefore?.UtcTicks;

    /// <summary>How many numbers a point has.</summary>
    public long Dimensions(int features) => (long)features * Options.Shingle;

    /// <summary>
    /// The names of a point's numbers: a shingle's oldest event first, the newest under its own name.
    /// </summary>
    public IReadOnlyList<string> NamesOf(FeatureLayout layout) => Options.Shingle == 1
        ? layout.Names
        :
        [
            .. from age in Enumerable.Range(0, Options.Shingle).Reverse()
               from name in layout.Names
               select age == 0 ? name : $"{name}[t-{age}]",
        ];

    /// <summary>The lowest score that alerts, for a window's so-manyth event.</summary>
    public double MinScoreAt(long events) =>
        Options.MinScore * (events >= Options.WarmUp ? 1 : (double)Options.WarmUp / events);

    private static long? Ticks(CountOrDuration? length) => length is { IsTime: true } time ? time.Amount : null;
}
