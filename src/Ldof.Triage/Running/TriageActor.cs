using Akka.Actor;

namespace Ldof.Triage.Running;

/// <summary>Owns the triager, and does one piece of work on it at a time, for the source or for the page.</summary>
internal sealed class TriageActor : ReceiveActor
{
    public TriageActor(TriageOptions options, TriageCounters counters)
    {
        var triager = new Triager(options, counters);
        Receive<Func<Triager, object>>(work =>
        {
            try
            {
                Sender.Tell(work(triager));
            }
            catch (Exception failure)
            {
                // A restart would go on with an empty memory, so a failure is the asker's.
                Sender.Tell(new Status.Failure(failure));
            }
        });
    }
}
