using Ldof.Core.State;

namespace Ldof.Core.Batches;

/// <summary>A value of <c>--new</c> that its key has not had before.</summary>
/// <param name="Origin">The record that has it.</param>
internal readonly record struct NewValue(KeyHandle Key, EventOrigin Origin, string Value);
