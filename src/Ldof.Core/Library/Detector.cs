using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;

namespace Ldof.Core;

/// <summary>
/// Watches a stream of events in memory, and gives the alerts that the <c>ldof</c> worker would send for them.
/// Use it from one thread at a time.
/// </summary>
public sealed class Detector
{
    private readonly NumberReader _reader;
    private readonly InlineStages _stages;

    /// <summary>Starts with no history.</summary>
    /// <exception cref="LdofException">The options cannot work. The message says why.</exception>
    public Detector(DetectorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var detector = DetectorDefinition.ForStream(options);
        _reader = new NumberReader(detector);
        _stages = new InlineStages(detector);
    }

    /// <summary>Takes the next event, and returns the alerts that it brings about: mostly none.</summary>
    /// <param name="values">One number for each feature. NaN stands for a missing one.</param>
    /// <param name="key">Each key has a window of its own.</param>
    /// <param name="time">Needed where an option goes by time.</param>
    /// <exception cref="LdofException">The event cannot be scored. The detector goes on without it.</exception>
    public IReadOnlyList<Alert> Push(ReadOnlySpan<double> values, string? key = null, DateTimeOffset? time = null)
    {
        var batch = new Observations(_reader.Context, capacity: 1);
        _reader.Read(values, key, time, batch);
        using var decisions = _stages.Run(batch);
        if (decisions.Rejected is [var rejected])
        {
            throw new LdofException(rejected.Rejection.Detail);
        }

        return decisions.Findings.ConvertAll(finding => finding.Alert);
    }
}
