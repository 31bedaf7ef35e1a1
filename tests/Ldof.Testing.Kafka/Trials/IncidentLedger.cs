using System.Text.Json.Nodes;
using Ldof.Testing.Kafka.Clusters;

namespace Ldof.Testing.Kafka.Trials;

/// <summary>The incidents of an alert topic, as a reader that drops repeats sees them.</summary>
internal sealed class IncidentLedger
{
    public IncidentLedger(Cluster cluster, string topic)
    {
        var alerts = cluster.ReadAll(topic).Select(record => JsonNode.Parse(record.Message.Value)!);
        foreach (var alert in alerts.DistinctBy(each => (string)each["id"]!))
        {
            var id = (string)alert["id"]!;
            if ((string?)alert["incident"] is not { } incident)
            {
                continue;
            }

            if (id == incident)
            {
                Open.Add(id, (string?)alert["key"]);
            }
            else if (!Open.ContainsKey(incident))
            {
                Strays.Add(id);
            }
            else if ((string?)alert["outcome"] is { } outcome)
            {
                Open.Remove(incident);
                Outcomes.Add(incident, outcome);
            }
        }
    }

    /// <summary>The key of each, by its id.</summary>
    public Dictionary<string, string?> Open { get; } = [];

    /// <summary>By the incident's id.</summary>
    public Dictionary<string, string> Outcomes { get; } = [];

    /// <summary>Messages about an incident that was never announced, or had ended.</summary>
    public List<string> Strays { get; } = [];
}
