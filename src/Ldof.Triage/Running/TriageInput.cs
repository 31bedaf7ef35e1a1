using Ldof.Core;
using Ldof.Triage.Verdicts;

namespace Ldof.Triage.Running;

/// <summary>What a source tells triage. Each stands for the method of <see cref="Triager"/> that it names.</summary>
internal abstract record TriageInput
{
    public sealed record TakeAlert(Alert Alert, DateTime? Clock = null) : TriageInput;

    public sealed record TakeVerdict(Verdict Verdict) : TriageInput;

    public sealed record Recall(Alert Message) : TriageInput;

    public sealed record Advance(DateTime Time) : TriageInput;

    public sealed record Activate : TriageInput;

    public sealed record CatchUp : TriageInput;

    public sealed record Finish : TriageInput;
}

/// <param name="Context">Rides along to the sink, as offsets do.</param>
internal sealed record TriageBatch<TContext>(IReadOnlyList<TriageInput> Inputs, TContext Context);

/// <param name="Verdicts">With the examples that triage has found for them.</param>
internal sealed record TriageOutput(IReadOnlyList<Alert> Messages, IReadOnlyList<Verdict> Verdicts);
