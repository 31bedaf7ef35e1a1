using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>Collects one column of an interval's events, in bounded memory.</summary>
internal interface IAccumulator : ISavedState
{
    void Add(double value);

    /// <summary>An aggregate such as <c>avg</c>; null when it needs a value and none came.</summary>
    double? Result(string function);
}
