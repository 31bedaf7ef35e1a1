using Serilog;

namespace Ldof.Pipeline.Watching;

/// <summary>All that one process can wait for, each under its name, so that nothing waits unseen.</summary>
internal sealed class Outages(ILogger log)
{
    private readonly Lock _gate = new();
    private volatile Outage[] _all = [];

    /// <summary>In the order in which they were first named, which puts causes before their effects.</summary>
    public IReadOnlyList<Outage> All => _all;

    /// <param name="what">It becomes a label, so it holds nothing that comes from a record.</param>
    public Outage Of(string what)
    {
        lock (_gate)
        {
            if (Array.Find(_all, each => each.What == what) is not { } outage)
            {
                _all = [.. _all, outage = new Outage(log, what, TimeProvider.System)];
            }

            return outage;
        }
    }
}
