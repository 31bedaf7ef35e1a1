using Ldof.Pipeline.Watching;
using Ldof.Triage;
using Ldof.Triage.Verdicts;

namespace Ldof.Web.Fleet;

/// <summary>A running triage, as its page needs it. Calls come on the server's threads.</summary>
internal interface IFleet
{
    WorkerStatus Status { get; }

    /// <summary>False while it stands by.</summary>
    bool IsActive { get; }

    /// <summary>The default while the topics are still being read.</summary>
    Task<T?> ReadAsync<T>(Func<FleetView, T> read);

    /// <summary>Ends once the verdict is safe on its topic. It comes into force when it is read from there.</summary>
    Task RecordAsync(Verdict verdict, CancellationToken cancel);
}
