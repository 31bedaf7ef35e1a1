using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Tests.Support;

/// <summary>One partition of keys with a value a minute, which is saved after each round.</summary>
internal sealed class SavedStream
{
    private static readonly FeatureLayout Layout = new(["load"]);

    private readonly DetectorDefinition _detector = DetectorDefinition.ForStream(Presets.Monitor());
    private readonly Random _random = new(1);
    private readonly MemoryLimit? _memory;
    private InlineStages _stages;
    private DetectorPartition _partition;
    private long _position;
    private int _minute;

    public SavedStream(MemoryLimit? memory = null)
    {
        _memory = memory;
        (_stages, _partition) = Open(Restorer.Empty(_detector, isSaved: true));
    }

    public Counters Counters { get; } = new();

    public List<Checkpoint> Log { get; } = [];

    public List<Alert> Alerts { get; } = [];

    public IEnumerable<string?> Keys => _partition.Opening.Keys.All.Select(key => key.Handle.Name).Order();

    public static long Bytes(Checkpoint checkpoint) => checkpoint.Pages.Sum(page => page.Length);

    public void Send(IReadOnlyList<string> keys, int minutes = 1, double rise = 0)
    {
        var batch = new Observations(new(_partition) { WantsCheckpoint = true, Position = _position }, capacity: 1);
        for (var end = _minute + minutes; _minute < end; _minute++)
        {
            foreach (var key in keys)
            {
                batch.Reserve(1)[0] = rise + _random.NextDouble();
                batch.Add(new(_position++, TestMetric.Start.AddMinutes(_minute).UtcTicks), Layout, key);
            }
        }

        using var decisions = _stages.Run(batch);
        Alerts.AddRange(decisions.Findings.Select(finding => finding.Alert));
        Log.Add(decisions.Checkpoint!);
    }

    public void Restore(MemoryLimit? memory = null)
    {
        var restorer = new Restorer(_detector, memory);
        foreach (var checkpoint in Log.Where(each => each.Number >= Log[^1].OldestNeeded))
        {
            restorer.Apply(checkpoint.Number, Checkpoint.Format, new StateReader([.. checkpoint.Pages]));
        }

        (_stages, _partition) = Open(restorer.Finish());
    }

    private (InlineStages, DetectorPartition) Open(PartitionState state) =>
        (new InlineStages(_detector), new DetectorPartition("events", 0, state, Counters) { Memory = _memory });
}
