namespace Ldof.Core.Expressions;

/// <summary>All that an expression can reach: one event's values, by number, and its time.</summary>
internal interface IFieldReader
{
    /// <summary>UTC ticks; null when the event has none.</summary>
    long? Time { get; }

    Value Read(int slot);
}
