using System.Text;
using Ldof.Core.State;

namespace Ldof.Kafka.State;

/// <summary>Picks out of the state topic's records the manifests that other detectors left for a partition.</summary>
internal sealed class OtherDetectors(IReadOnlyList<StateKeys> known)
{
    private readonly byte[] _topicPrefix = Encoding.UTF8.GetBytes(known[0].TopicPrefix);
    private readonly Dictionary<string, Manifest> _manifests = [];

    /// <summary>Those that may have incidents open, by the newest manifest that was seen of each.</summary>
    public List<StateKeys> Announcing =>
    [
        .. from each in _manifests
           group each.Value by known[0].OfWriter(each.Key).Prefix into manifests
           where manifests.MaxBy(manifest => (manifest.Epoch, manifest.Serial))!.Announces
           select known[0].OfWriter(manifests.Key),
    ];

    public void Add(byte[]? key, byte[]? value)
    {
        if (key.AsSpan().StartsWith(_topicPrefix) && Encoding.UTF8.GetString(key!) is var name
            && known[0].SharesPartition(name) && StateKeys.IsManifest(name)
            && !known.Any(keys => name.StartsWith(keys.Prefix, StringComparison.Ordinal)))
        {
            _manifests.Remove(name);
            if (value is not null && StateFrame.Open(key, value) is { Version: <= StateRecord.CurrentVersion } record
                && Manifest.Parse(record.Payload.Span) is { } manifest)
            {
                _manifests[name] = manifest;
            }
        }
    }
}
