using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Keys;

namespace Ldof.Pipeline;

/// <summary>Where one detector starts in a partition.</summary>
/// <param name="ReadFrom">The records from here to <paramref name="AlertFrom"/> only refill its windows.</param>
internal sealed record DetectorStart(PartitionState State, long ReadFrom = 0, long AlertFrom = 0);

/// <summary>A Kafka partition or a whole file, and how each detector stands to its records.</summary>
internal class InputPartition
{
    private readonly int? _number;
    private readonly DetectorStart[] _starts;
    private readonly DetectorPartition[] _detectors;

    /// <param name="starts">For each detector of the pipeline; null for one that does not read this partition.</param>
    public InputPartition(string name, int? number, PipelineSetup setup, IReadOnlyList<DetectorStart?> starts)
    {
        Name = name;
        _number = number;
        BatchBytes = setup.Unnests ? UnnestingGate.MostBytes / 2 : 2 * 1024 * 1024;
        _starts =
        [
            .. starts.Zip(setup.Detectors, (start, detector) =>
                start ?? new DetectorStart(Restorer.Empty(detector.Definition), long.MaxValue, long.MaxValue)),
        ];
        _detectors =
        [
            .. _starts.Zip(setup.Detectors, (start, detector) =>
                new DetectorPartition(name, number, start.State, detector.Counters) { Memory = setup.Memory }),
        ];
    }

    /// <summary>With this many bytes a batch is full. Unnested, they may be very many events.</summary>
    public int BatchBytes { get; }

    /// <summary>The topic or the file.</summary>
    public string Name { get; }

    /// <summary>The offsets at which a detector starts to read or to alert, in order.</summary>
    public IReadOnlyList<long> Changes => field ??=
        [.. _starts.SelectMany(start => (long[])[start.ReadFrom, start.AlertFrom]).Except([long.MaxValue]).Order()];

    public RecordSource SourceAt(long position) => RecordSource.At(Name, _number, position);

    public bool IsReadBy(int detector, long offset) => offset >= _starts[detector].ReadFrom;

    /// <summary>The context of a batch that starts at this offset.</summary>
    public BatchContext ContextAt(int detector, long offset) => new(_detectors[detector])
    {
        IsMuted = offset < _starts[detector].AlertFrom,
        Position = _number == RecordSource.AllPartitions ? RecordSource.Merged(partition: 0, offset) : offset,
    };

    /// <summary>The next of the <see cref="Changes"/>, which no batch may span.</summary>
    public long NextChangeAfter(long offset) => Changes.FirstOrDefault(change => change > offset, long.MaxValue);
}
