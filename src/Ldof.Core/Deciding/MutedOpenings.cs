using Ldof.Core.Methods;

namespace Ldof.Core.Deciding;

/// <summary>The alerts that opened incidents while a partition was muted, for as long as those are open.</summary>
internal sealed class MutedOpenings
{
    private readonly OrderedDictionary<string, Finding> _open = [];

    public IEnumerable<Finding> All => _open.Values;

    public void Hear(IEnumerable<Finding> findings)
    {
        foreach (var finding in findings)
        {
            if (finding.Alert is { Incident: { } ended, Status: AlertStatus.Resolved })
            {
                _open.Remove(ended);
            }
            else if (finding.Alert.Incident == finding.Alert.Id)
            {
                _open[finding.Alert.Id] = finding with { Origin = finding.Origin.Copy(), Evidence = null };
            }
        }
    }
}
