using Confluent.Kafka;
using Ldof.Core;
using Ldof.Formats.Alerts;

namespace Ldof.Kafka.Tools;

/// <summary>The last alerts that were read. A worker that has crashed repeats only its last few seconds.</summary>
internal sealed class RecentIds
{
    private const int Most = 200_000;

    /// <summary>With where each was first read, since the repeat of an alert with no key may be elsewhere.</summary>
    private readonly Dictionary<AlertIdentity, TopicPartition> _ids = [];

    private Queue<AlertIdentity> _oldestFirst = [];

    /// <summary>False for a repeat, and for what a frozen triage sends of a story that is over.</summary>
    public bool Add(Alert alert, TopicPartition partition)
    {
        var id = AlertIdentity.Of(alert);
        var isOver = alert.Count is not null && _ids.ContainsKey(AlertIdentity.EndOfStory(alert));
        if (isOver || _ids.ContainsKey(id.BeforeUpgrade) || !_ids.TryAdd(id, partition))
        {
            return false;
        }

        _oldestFirst.Enqueue(id);
        if (_oldestFirst.Count > Most)
        {
            _ids.Remove(_oldestFirst.Dequeue());
        }

        return true;
    }

    /// <summary>
    /// Should the partition come back, it is read again, and its messages are no repeats of themselves.
    /// </summary>
    public void Forget(TopicPartition partition) =>
        _oldestFirst = new(_oldestFirst.Where(id => _ids[id] != partition || !_ids.Remove(id)));
}
