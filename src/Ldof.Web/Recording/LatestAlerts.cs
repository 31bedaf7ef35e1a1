using Ldof.Core;

namespace Ldof.Web.Recording;

/// <summary>The latest alerts, newest first, with as many pictures as the budget allows.</summary>
internal sealed class LatestAlerts(TimeProvider time) : IAlertStore
{
    public const int MostAlerts = 2000;
    public const int MostBytes = 8 * 1024 * 1024;

    private readonly Lock _lock = new();
    private readonly Queue<KeptAlert> _alerts = new();
    private readonly PictureBudget _budget = new(time);
    private long _number;
    private int _bytes;

    public void Add(Alert alert, AlertScene? scene, long place)
    {
        var picture = scene is { } drawn && _budget.TrySpend(drawn) ? Picture.Of(drawn) : null;
        lock (_lock)
        {
            var kept = KeptAlert.Of(++_number, place, alert, picture);
            _alerts.Enqueue(kept);
            _bytes += kept.Bytes;
            while (_alerts.Count > MostAlerts || _bytes > MostBytes)
            {
                _bytes -= _alerts.Dequeue().Bytes;
            }
        }
    }

    public IReadOnlyList<KeptAlert> Read()
    {
        lock (_lock)
        {
            return [.. _alerts.Reverse()];
        }
    }
}
