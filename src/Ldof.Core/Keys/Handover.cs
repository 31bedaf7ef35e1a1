using Ldof.Core.State;

namespace Ldof.Core.Keys;

/// <summary>
/// Squares what readers were told is open with a state that does not simply go on from the saved one. At the first
/// batch that is not muted, each stage claims what it has open. What was told and is not claimed is resolved, and what
/// was not told is announced anew.
/// </summary>
/// <param name="told">
/// The resolution of each open incident by its id, and of each silence by its mark. Null if nobody knows what was sent:
/// then all keep their ids, and the muted alerts that opened them are sent, which at worst are repeats.
/// </param>
/// <param name="idleAt">Where the partition was told to be idle, if it was.</param>
internal sealed class Handover(Dictionary<string, Alert>? told, long? idleAt = null)
{
    public bool KnowsWhatWasSent => told is not null;

    public long? IdleAt => idleAt;

    /// <summary>The resolutions that are due once every stage, if there is any, has made its claims.</summary>
    public IEnumerable<Alert> Unclaimed => told?.Values.AsEnumerable() ?? [];

    /// <param name="key">Null for the whole partition.</param>
    public static string MarkOf(KeyHandle? key, long reportedIn) => key is null ? "idle" : $"{reportedIn} {key.Name}";

    /// <summary>Whether an incident or silence may go on under its id.</summary>
    public bool Claim(string idOrMark) => told?.Remove(idOrMark) ?? true;
}
