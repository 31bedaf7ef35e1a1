using Akka.Actor;

namespace Ldof.Triage.Running;

/// <summary>Owns the triager. It answers inputs with what must be written, and a reader with what it reads.</summary>
internal sealed class TriageActor : ReceiveActor
{
    private readonly Triager _triager;

    public TriageActor(TriageOptions options, TriageCounters counters)
    {
        _triager = new Triager(options, counters);
        Receive<IReadOnlyList<TriageInput>>(inputs => Answer(() => Take(inputs)));
        Receive<Func<FleetView, object>>(read => Answer(() => read(_triager.View)));
    }

    /// <summary>A restart would go on with an empty memory, so a failure is the asker's.</summary>
    private void Answer(Func<object> work)
    {
        try
        {
            Sender.Tell(work());
        }
        catch (Exception failure)
        {
            Sender.Tell(new Status.Failure(failure));
        }
    }

    private TriageOutput Take(IReadOnlyList<TriageInput> inputs)
    {
        foreach (var input in inputs)
        {
            switch (input)
            {
                case TriageInput.TakeAlert(var alert, var clock): _triager.Take(alert, clock); break;
                case TriageInput.TakeVerdict(var verdict): _triager.Take(verdict); break;
                case TriageInput.Recall(var message): _triager.Recall(message); break;
                case TriageInput.Advance(var time): _triager.Advance(time.Ticks); break;
                case TriageInput.Activate: _triager.Activate(); break;
                case TriageInput.CatchUp: _triager.CatchUp(); break;
                case TriageInput.Finish: _triager.Finish(); break;
            }
        }

        var (messages, verdicts) = _triager.TakeOutput();
        return new(messages, verdicts);
    }
}
