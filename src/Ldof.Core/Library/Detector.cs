using Ldof.Core.Batches;
using Ldof.Core.Engine;

namespace Ldof.Core;

/// <summary>
/// Watches a stream of events in memory, and gives the alerts that the <c>ldof</c> worker would send for them.
/// Use it from one thread at a time.
/// </summary>
public sealed class Detector
{
    private readonly NumberReader _reader;
    private readonly InlineStages _stages;
    private readonly List<Alert> _alerts = [];

    /// <summary>Starts with no history.</summary>
    /// <exception cref="LdofException">The options cannot work. The message says why.</exception>
    public Detector(DetectorOptions options)
        : this(options, state: null)
    {
    }

    /// <summary>Goes on from a saved state, with the alerts that the saved detector would have given.</summary>
    /// <param name="options">Those that only pick alerts from scores may differ from the saved detector's.</param>
    /// <param name="state">Null starts with no history.</param>
    /// <exception cref="LdofException">The options cannot work, or not with this state.</exception>
    public Detector(DetectorOptions options, DetectorState? state)
    {
        ArgumentNullException.ThrowIfNull(options);
        _reader = DetectorState.Open(state, NumberReader.Define(options));
        _stages = new InlineStages(_reader.Detector);
    }

    /// <summary>How many events have been pushed, with those that were refused and those before a restore.</summary>
    public long Position => _reader.Position;

    /// <summary>Takes the next event, and returns the alerts that it brings about: mostly none.</summary>
    /// <param name="values">
    /// One number for each feature, which expressions can read by its name. NaN stands for a missing one.
    /// </param>
    /// <param name="key">Each key has a window of its own.</param>
    /// <param name="time">Needed where an option goes by time.</param>
    /// <exception cref="LdofException">The event cannot be scored. The detector goes on without it.</exception>
    public IReadOnlyList<Alert> Push(ReadOnlySpan<double> values, string? key = null, DateTimeOffset? time = null) =>
        Run(values, fields: null, key, time);

    /// <summary>The same for an event whose features, and all that expressions and peers name, are fields.</summary>
    /// <param name="fields">Numbers, text and booleans. One that is left out, null or NaN is missing.</param>
    /// <param name="key">Each key has a window of its own.</param>
    /// <param name="time">Needed where an option goes by time.</param>
    /// <exception cref="LdofException">The event cannot be scored. The detector goes on without it.</exception>
    public IReadOnlyList<Alert> PushFields(
        IReadOnlyDictionary<string, object?> fields, string? key = null, DateTimeOffset? time = null)
    {
        ArgumentNullException.ThrowIfNull(fields);
        return Run(values: [], fields, key, time);
    }

    /// <summary>
    /// The time of an event that is refused can still end an interval or show a silence. Those alerts come with the
    /// next push, or from here. They are no part of a saved state.
    /// </summary>
    public IReadOnlyList<Alert> TakeAlerts()
    {
        Alert[] alerts = [.. _alerts];
        _alerts.Clear();
        return alerts;
    }

    /// <summary>A copy of all that it has learned. The detector can go on.</summary>
    public DetectorState Save()
    {
        using var decisions = _stages.Run(new Observations(_reader.Context with { WantsCheckpoint = true }, 1));
        return DetectorState.Of(_reader, decisions.Checkpoint!);
    }

    private IReadOnlyList<Alert> Run(
        ReadOnlySpan<double> values, IReadOnlyDictionary<string, object?>? fields, string? key, DateTimeOffset? time)
    {
        var batch = new Observations(_reader.Context, capacity: 1);
        _reader.Read(values, key, time, batch, fields);
        using var decisions = _stages.Run(batch);
        _alerts.AddRange(decisions.Findings.Select(finding => finding.Alert));
        return decisions.Rejected is [var rejected] ? throw new LdofException(rejected.Rejection.Detail) : TakeAlerts();
    }
}
