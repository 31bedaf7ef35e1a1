using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.Engine;

namespace Ldof.Kafka.State;

/// <summary>A detector that no longer reads a partition, and whose state may have incidents open.</summary>
/// <param name="Closing">
/// Its last manifest with incidents and silences turned off. Written once the resolutions are acknowledged, it keeps
/// the windows for a return, and tells later owners that nothing is open.
/// </param>
internal sealed record RemovedDetector(StateKeys Keys, Manifest Closing, IReadOnlyList<Alert> Resolutions)
{
    public Message<byte[]?, byte[]?> ClosingRecord =>
        StateRecord.Frame(Keys.Manifest(Closing.Epoch, Closing.Serial), Closing.ToJson());

    /// <summary>Null if there is nothing to do, or the state cannot be read.</summary>
    public static RemovedDetector? Of(SavedState saved, long claim)
    {
        if (saved.ReadManifests() is not [var last, ..] || !last.Announces || saved.ReadOpen(last) is not { } open)
        {
            return null;
        }

        var closing = last with
        {
            Epoch = Math.Max(claim, last.Epoch + 1),
            Serial = 1,
            Settings = SavedIncidents.TurnedOff(last.Settings),
        };
        return new RemovedDetector(saved.Keys, closing, [.. open.Unclaimed]);
    }
}
