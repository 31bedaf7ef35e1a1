namespace Ldof.Core.Options;

/// <summary>Refuses options that cannot work, with the reason.</summary>
internal static class DetectorRules
{
    private const int LongestName = 63;

    /// <summary>Comes first, as all else takes each value to be in its range.</summary>
    public static void CheckEach(DetectorOptions options)
    {
        CheckName(options.Name);
        foreach (var option in DetectorOption.All)
        {
            option.Check(options);
        }
    }

    public static void CheckTogether(DetectorDefinition detector)
    {
        List<string> features = [.. detector.Options.Features, .. detector.Formulas?.Names ?? []];
        Refuse(FeatureProblem(detector, features) ?? InputProblem(detector.Options));
    }

    public static void CheckStream(DetectorDefinition detector) =>
        Refuse(StreamProblem(detector.Options, detector.Capacity));

    /// <summary>A name goes into ids, metric labels, headers and the keys of saved state.</summary>
    public static void CheckName(string? name)
    {
        if (name is not null && (name.Length is 0 or > LongestName || !char.IsAsciiLetterOrDigit(name[0])
            || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_')))
        {
            throw new UsageException($"{SafeText.Quote(name)} cannot name a detector. Use up to {LongestName} letters, "
                + "digits, dots, dashes and underscores, and start with a letter or digit.");
        }
    }

    private static void Refuse(string? problem)
    {
        if (problem is not null)
        {
            throw new UsageException(problem);
        }
    }

    private static string? FeatureProblem(DetectorDefinition detector, List<string> features)
    {
        if (detector.Dimensions(features.Count) is > Limits.Features and var dimensions)
        {
            return $"{features.Count} features with --shingle {detector.Options.Shingle} make points of {dimensions} "
                + $"numbers, and the limit is {Limits.Features}. Use fewer of either.";
        }

        if (detector.Formulas?.Names.FirstOrDefault(name => features.Count(name.Equals) > 1) is { } repeated)
        {
            return $"Two features are named {SafeText.Quote(repeated)}. Rename it in --compute.";
        }

        // Only the events can tell the names of an array's elements, so those are taken on trust.
        var areKnown = features.Count > 0 && !features.Exists(name => name.Contains('*', StringComparison.Ordinal));
        return areKnown && detector.Rules.Features.Except(features).FirstOrDefault() is { } unknown
            ? $"--direction, --min-change or --limit names {SafeText.Quote(unknown)}, which is no feature. "
                + $"Use one of {SafeText.List(features)}."
            : null;
    }

    private static string? InputProblem(DetectorOptions options) => options switch
    {
        { Every.Ticks: < TimeSpan.TicksPerMillisecond } => "--every is too short. Make it at least 1ms.",
        { Every: { } every } when options.Grace / every > IntervalOptions.LongestGrace =>
            $"--grace {ValueSyntax.Write(options.Grace)} would keep more than {IntervalOptions.LongestGrace} "
            + "intervals open for each key. Shorten it, or lengthen --every.",
        { Peers: not null, KeyFields.Count: 0 } =>
            "--peers judges keys against each other. Name their field with --key.",
        { Peers: not null, Slide: not null } =>
            "--peers judges each point as it arrives, so it does not go with --slide. Leave one of them out.",
        _ => null,
    };

    private static string? StreamProblem(DetectorOptions options, int capacity) => options switch
    {
        { Method: not ScoreMethod.Monitor, Limit.Count: > 0 } =>
            "--limit goes by where a feature usually turns, which only the monitor knows. Add --preset monitor.",
        { Limit.Count: 0, Horizon: not null } => "--horizon is the time to a --limit. Give one, or leave it out.",
        { Horizon.Ticks: < TimeSpan.TicksPerMinute } => "--horizon is too short. Make it at least 1m.",
        { For: not null, Incidents: false } => "--for delays the opening of an incident. Add --incidents.",
        { Retire.Ticks: < TimeSpan.TicksPerMillisecond } => "--retire is too short. Make it at least 1ms.",
        _ when options.Retire <= options.Every + (options.Grace ?? IntervalOptions.UsualGrace) =>
            "--retire would forget a key before its interval closes. Make it longer than --every and --grace together.",
        _ when options.Retire <= options.Silence =>
            "--retire would forget a key before its --silence is reported. Make it the longer of the two.",
        { Method: ScoreMethod.Monitor, Slide: not null } =>
            "The monitor judges each event as it arrives, so leave out --slide.",
        { Method: ScoreMethod.Monitor, Shingle: > 1 } =>
            "The monitor already compares each event with those before it, so leave out --shingle.",
        { Method: ScoreMethod.Monitor, Window.IsTime: true } =>
            "The monitor's --window is the number of events in which it looks for a broken combination of features. "
            + "Give a number, or leave it out: it keeps days and weeks by itself.",
        { Incidents: true, Slide: not null } =>
            "--incidents follows a key's events as they arrive, so it does not go with --slide. Leave one of them out.",
        { Silence.Ticks: < TimeSpan.TicksPerMillisecond } => "--silence is too short. Make it at least 1ms.",
        _ when capacity <= options.K =>
            $"{(options.Window.IsTime ? "--max-window" : "--window")} {capacity} cannot hold an event and its "
            + $"{options.K} neighbours. Make it at least {options.K + 1}, or lower --k.",
        { Slide: null, Method: ScoreMethod.Knn or ScoreMethod.Lof } =>
            "--method knn and lof rank a whole window at once, so they need --slide (such as --slide 100) or "
            + "'ldof score'. ldof and blend score events as they arrive.",
        { Slide: null, Distance: DistanceKind.Mahalanobis } =>
            "--distance mahalanobis needs a whole window's covariance, which is too slow to renew for every event. "
            + "Add --slide (such as --slide 100), or use 'ldof score'.",
        { Slide: { } slide } when slide.IsTime == options.Window.IsTime && slide.Amount > options.Window.Amount =>
            $"With --slide {slide} and --window {options.Window}, some events would leave the window unscored. "
            + "Make the slide no longer than the window.",
        _ => null,
    };
}
