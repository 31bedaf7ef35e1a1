using Ldof.Core.State;

namespace Ldof.Core.Preparing.History;

/// <summary>
/// What one history call remembers of one key. Asking and remembering are two steps, so that a record which is
/// rejected in between leaves no trace.
/// </summary>
internal interface IHistory : ISavedState
{
    /// <summary>The call's result for the next event; null when there is no past to use.</summary>
    double? Peek(double value, long time);

    void Remember(double value, long time);
}
