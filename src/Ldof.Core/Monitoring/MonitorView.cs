using Ldof.Core.Windows;

namespace Ldof.Core.Monitoring;

/// <summary>All that a scorer needs of one event. Any thread may read it until it is released.</summary>
/// <param name="Suspects">Null for most events, whose numbers all lie well within their windows.</param>
/// <param name="Recent">With suspects: each feature's median over the events before.</param>
/// <param name="Usual">Each feature's usual value at this time, if that is known.</param>
/// <param name="Points">The key's latest events, if it has several features and enough events for LDOF.</param>
internal readonly record struct MonitorView(Suspect[]? Suspects, double[]? Recent, double[]? Usual, WindowView? Points)
{
    /// <summary>Says that nothing will read this view, or an earlier one of its key, again. Call in order.</summary>
    public void Release() => Points?.Release();
}
