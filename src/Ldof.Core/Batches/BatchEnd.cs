using Ldof.Core.State;

namespace Ldof.Core.Batches;

/// <summary>What each stage deals with after a batch's points. The prepare stage fills it in.</summary>
internal sealed class BatchEnd
{
    public List<ForgottenKey> Forgotten { get; } = [];

    public List<StoppedKey> Stopped { get; } = [];

    public List<SilenceChange> Silences { get; } = [];

    public List<NewValue> NewValues { get; } = [];

    /// <summary>With any of those: the order in which the positions arrived.</summary>
    public Dictionary<long, int> Arrivals { get; } = [];

    /// <summary>Once, when a partition has been restored or rebuilt: its keys and its open silences.</summary>
    public (List<KeyHandle> Keys, List<SilenceChange> Silences)? Opening { get; set; }

    public Checkpoint? Checkpoint { get; set; }

    /// <summary>Has a stage drop the forgotten keys, and add its sections to the checkpoint.</summary>
    public void ApplyTo(OwnedState state) => state.Finish(Forgotten.ConvertAll(each => each.Key), Checkpoint);
}
