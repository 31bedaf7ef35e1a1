using System.IO.Hashing;
using System.Text;
using Ldof.Core;

namespace Ldof.Formats.Alerts;

/// <summary>
/// Equal only for an alert and its repeat. An id alone is not: groups that read one topic give the same ids, the first
/// releases name no group, and a topic that is made anew uses its offsets again.
/// </summary>
internal readonly record struct AlertIdentity(ulong Content, ulong Group)
{
    /// <summary>The same alert from a worker that named no group, which its successor may repeat.</summary>
    public AlertIdentity BeforeUpgrade => this with { Group = 0 };

    /// <summary>Leaves out what a repeat may lack or put in other words.</summary>
    public static AlertIdentity Of(Alert alert)
    {
        // A story's id says all that its message tells, though two processes may differ in the details.
        if (alert.Count is not null)
        {
            return alert.Status == AlertStatus.Resolved ? EndOfStory(alert) : new(Hash(alert.Id), 0);
        }

        var lead = alert.Features is [var first, ..] ? first : default;
        var time = alert.HasScore ? alert.Time?.Ticks : null;
        return new(
            Hash($"{alert.Id}\n{alert.Key}\n{alert.Incident}\n{time}\n{alert.Score}\n{lead.Name}\n{lead.Value}"),
            alert.Group is null ? 0 : Hash(alert.Group));
    }

    /// <summary>That of any resolution of a message's story.</summary>
    public static AlertIdentity EndOfStory(Alert message) => new(Hash($"{message.Incident}\n"), 0);

    private static ulong Hash(string text) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));
}
