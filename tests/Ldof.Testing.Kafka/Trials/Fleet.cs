using Ldof.Testing.Kafka.Processes;

namespace Ldof.Testing.Kafka.Trials;

/// <summary>The worker processes of one group.</summary>
internal sealed class Fleet(IReadOnlyList<string> arguments) : IDisposable
{
    private readonly List<Child> _running = [];
    private readonly List<Child> _all = [];
    private readonly Dictionary<Child, string> _excuses = [];
    private int _crashed;

    /// <summary>The <c>ldof.dll</c> of the workers that start from now on; null for this build's.</summary>
    public string? OlderRelease { get; set; }

    public IReadOnlyList<Child> Running => _running;

    public string Logs => string.Join("\n---\n", _all.Select(worker => worker.Log));

    /// <summary>Workers that ended unasked, or that failed to drain when asked.</summary>
    public int Crashes => _crashed + _running.Count(worker => worker.HasExited);

    public Child Start()
    {
        var worker = new Child(
            "dotnet", [OlderRelease ?? Child.LdofAssembly, .. arguments, "-X", $"client.id=worker{_all.Count}"],
            isBrief: true);
        _running.Add(worker);
        _all.Add(worker);
        return worker;
    }

    public string ClientIdOf(Child worker) => $"worker{_all.IndexOf(worker)}";

    /// <summary>Lets the worker exit 1, if it gives this reason.</summary>
    public void Excuse(Child worker, string reason) => _excuses[worker] = reason;

    public void Kill(Child worker)
    {
        _crashed += worker.HasExited ? 1 : 0;
        _running.Remove(worker);
        worker.Dispose();
    }

    public async Task StopAsync(Child worker)
    {
        // Before that, the process has not yet set up its handler for the signal.
        await worker.LoggedAsync("Watching");
        var wasRunning = worker.TryTerminate();
        var status = await worker.ExitAsync();
        var isExcused = status == 1 && _excuses.TryGetValue(worker, out var reason) && worker.Log.Contains(reason);
        _crashed += (status == 0 && wasRunning) || isExcused ? 0 : 1;
        _running.Remove(worker);
    }

    public async Task ScaleAsync(int count)
    {
        while (_running.Count > count)
        {
            await StopAsync(_running[0]);
        }

        var added = Enumerable.Range(0, count - _running.Count).Select(_ => Start()).ToList();
        await Task.WhenAll(added.Select(worker => worker.LoggedAsync("Joined group")));
    }

    public void Dispose() => _all.ForEach(worker => worker.Dispose());
}
