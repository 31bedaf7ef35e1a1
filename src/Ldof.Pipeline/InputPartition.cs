using Ldof.Core;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.State;

namespace Ldof.Pipeline;

/// <summary>Where one detector starts in a partition.</summary>
/// <param name="ReadFrom">The records from here to <paramref name="AlertFrom"/> only refill its windows.</param>
internal sealed record DetectorStart(PartitionState State, long ReadFrom = 0, long AlertFrom = 0);

/// <summary>A Kafka partition or a whole file, and how each detector stands to its records.</summary>
internal class InputPartition
{
    private readonly string _name;
    private readonly int? _number;
    private readonly DetectorStart[] _starts;
    private readonly DetectorPartition[] _detectors;

    /// <param name="starts">For each detector of the pipeline; null for one that does not read this partition.</param>
    public InputPartition(string name, int? number, PipelineSetup setup, IReadOnlyList<DetectorStart?> starts)
    {
        _name = name;
        _number = number;
        _starts =
        [
            .. starts.Zip(setup.Detectors, (start, detector) =>
                start ?? new DetectorStart(PartitionState.Empty(detector.Definition), long.MaxValue, long.MaxValue)),
        ];
        _detectors =
        [
            .. _starts.Zip(setup.Detectors, (start, detector) =>
                new DetectorPartition(name, number, start.State, detector.Counters)),
        ];
    }

    public RecordSource SourceAt(long position) => new(_name, _number, position);

    public bool IsReadBy(int detector, long position) => position >= _starts[detector].ReadFrom;

    /// <summary>The context of a batch that starts at this position.</summary>
    public BatchContext ContextAt(int detector, long position) =>
        new(_detectors[detector]) { IsMuted = position < _starts[detector].AlertFrom };

    /// <summary>The next position at which a detector starts to read or to alert, which no batch may span.</summary>
    public long NextChangeAfter(long position)
    {
        var next = long.MaxValue;
        foreach (var start in _starts)
        {
            var change = start.ReadFrom > position ? start.ReadFrom : start.AlertFrom;
            next = change > position ? Math.Min(next, change) : next;
        }

        return next;
    }
}
