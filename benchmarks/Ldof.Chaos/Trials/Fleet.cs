using Ldof.Chaos.Support;

namespace Ldof.Chaos.Trials;

/// <summary>The worker processes of one group.</summary>
internal sealed class Fleet(IReadOnlyList<string> arguments) : IDisposable
{
    private readonly List<Child> _running = [];
    private readonly List<Child> _all = [];
    private readonly HashSet<Child> _mayNotDrain = [];
    private int _crashed;

    public IReadOnlyList<Child> Running => _running;

    public string Logs => string.Join("\n---\n", _all.Select(worker => worker.Log));

    /// <summary>Workers that ended unasked, or that failed to drain when asked.</summary>
    public int Crashes => _crashed + _running.Count(worker => worker.HasExited);

    public Child Start()
    {
        var worker = Child.Ldof([.. arguments, "-X", $"client.id=worker{_all.Count}"]);
        _running.Add(worker);
        _all.Add(worker);
        return worker;
    }

    public string ClientIdOf(Child worker) => $"worker{_all.IndexOf(worker)}";

    /// <summary>A client takes longer to give up a dead connection than a worker has to drain.</summary>
    public void ExcuseFromDraining(Child worker) => _mayNotDrain.Add(worker);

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
        worker.Terminate();
        var status = await worker.ExitAsync();
        _crashed += status == 0 || (status == 1 && _mayNotDrain.Contains(worker)) ? 0 : 1;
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
