using Ldof.Core.State;

namespace Ldof.Core.Preparing.History;

/// <summary>
/// What one history call remembers of one key. Asking and remembering are two steps, so that a record which is
/// rejected in between leaves no trace.
/// </summary>
internal interface IHistory : ISavedState
{
    /// <summary>The call's result for the next event; null when there is no past to use.</summary>
    /// <param name="details">What a metric's event tells beside its value; empty for any other.</param>
    double? Peek(double value, long time, ReadOnlySpan<double> details);

    void Remember(double value, long time, ReadOnlySpan<double> details);
}
