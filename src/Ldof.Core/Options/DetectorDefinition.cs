using Ldof.Core.Expressions;
using Ldof.Core.Monitoring;
using Ldof.Core.Monitoring.Deciding;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Indexing;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Streaming.Preparing;
using Ldof.Core.Streaming.Preparing.Intervals;
using Ldof.Core.Streaming.Scoring;

namespace Ldof.Core.Options;

/// <summary>A detector's options once they are known to work together, with what follows from them.</summary>
internal sealed class DetectorDefinition
{
    private DetectorDefinition(DetectorOptions options)
    {
        DetectorRules.CheckEach(options);

        // An option without effect must not make saved state look stale.
        Options = options.Window.IsTime ? options : options with { MaxWindow = new DetectorOptions().MaxWindow };
        IsMonitor = options.Method == ScoreMethod.Monitor;
        var kernel = IsMonitor ? ScoreMethod.Blend : options.Method;
        Scoring = new() { K = options.K, Scale = options.Scale, Distance = options.Distance, Method = kernel };
        Capacity = options.Window.IsTime ? options.MaxWindow : (int)options.Window.Amount;
        TimeScale = Ticks(options.Window) ?? Ticks(options.Slide) ?? Ticks(options.Cooldown);
        Clock = LocalClock.Named(options.TimeZone);
        Formulas = Formulas.Of(options);
        Intervals = IntervalOptions.Of(options);
        Rules = new DepartureRules(options);
        NeedsTime = TimeScale is not null || Formulas?.NeedsTime == true || options.Silence is not null;
        DetectorRules.CheckTogether(this);
    }

    public DetectorOptions Options { get; }

    /// <summary>Null for the one detector of a config that names none.</summary>
    public string? Name => Options.Name;

    public bool IsMonitor { get; }

    /// <summary>For searches among whole points, which under the monitor find broken combinations.</summary>
    public ScoringOptions Scoring { get; }

    public DepartureRules Rules { get; }

    /// <summary>The most points that a window holds.</summary>
    public int Capacity { get; }

    /// <summary>The ticks of the first option that goes by event time; null when none does.</summary>
    public long? TimeScale { get; }

    /// <summary>Whether an event without a time is rejected.</summary>
    public bool NeedsTime { get; }

    public LocalClock Clock { get; }

    /// <summary>Null without a filter, computed features and intervals.</summary>
    public Formulas? Formulas { get; }

    public IntervalOptions? Intervals { get; }

    /// <summary>How many of a key's first events give no point.</summary>
    public int ShingleLag => Options.Shingle - 1;

    /// <summary>How many events a key needs for its first score.</summary>
    public int EventsToWarm => IsMonitor ? MonitorConstants.FewestBlocks + 3 : ShingleLag + Options.K + 1;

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
        return detector.IsMonitor
            ? throw new UsageException("--method monitor follows events in time order. Use it with 'ldof replay'.")
            : detector;
    }

    /// <summary>Whether an entry of the key table has a window, which under <c>--peers</c> only groups do.</summary>
    public bool HasWindow(KeyHandle key) => Options.Peers is null || PeerGroups.IsGroup(key.Name);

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

    /// <summary>The threshold in force when a window's newest point has this sequence number.</summary>
    public AlertThreshold ThresholdAt(long sequence)
    {
        var events = sequence + ShingleLag + 1;
        var raised = events >= Options.WarmUp ? 1 : (double)Options.WarmUp / events;
        return new AlertThreshold(Options.Method, Options.MinScore * raised);
    }

    /// <summary>Null for a point that passed the threshold only by departures that the rules set aside.</summary>
    public Alarm? AlarmFor(in Neighbourhood window, int position, double score, Explanation why, KeyHandle key) =>
        Alarm.OfOutlier(
            score, ThresholdAt(window.Sequence).MinScore, window.View[position], why,
            departure => Rules.Counts(departure, key.Layout));

    private static long? Ticks(CountOrDuration? length) => length is { IsTime: true } time ? time.Amount : null;
}
