using Ldof.Core;

namespace Ldof.Web.Recording;

/// <summary>The highest-scoring alerts, strongest first, each with its picture. Ties go to the earlier row.</summary>
internal sealed class StrongestAlerts : IAlertStore
{
    public const int MostAlerts = 250;

    private readonly Lock _lock = new();
    private readonly PriorityQueue<KeptAlert, (double Score, long Earliness)> _weakestFirst = new();
    private long _number;

    public void Add(Alert alert, AlertScene? scene, long place)
    {
        var strength = (alert.Score, -place);
        lock (_lock)
        {
            if (_weakestFirst.Count == MostAlerts && _weakestFirst.TryPeek(out _, out var weakest))
            {
                if (strength.CompareTo(weakest) <= 0)
                {
                    return;
                }

                _weakestFirst.Dequeue();
            }

            var picture = scene is { } drawn ? Picture.Of(drawn) : null;
            _weakestFirst.Enqueue(KeptAlert.Of(++_number, place, alert, picture), strength);
        }
    }

    public IReadOnlyList<KeptAlert> Read()
    {
        lock (_lock)
        {
            return [.. _weakestFirst.UnorderedItems.OrderByDescending(x => x.Priority).Select(x => x.Element)];
        }
    }
}
