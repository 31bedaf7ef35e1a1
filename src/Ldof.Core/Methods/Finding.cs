using Ldof.Core.Batches;
using Ldof.Core.Numerics;
using Ldof.Core.Scoring;

namespace Ldof.Core.Methods;

/// <summary>A point at its place in the set that it was scored in, and how it compares with its neighbours.</summary>
internal sealed record Evidence(IPoints Points, int Position, Explanation Explanation);

/// <summary>A message with what lies behind it, which is valid for as long as its batch.</summary>
/// <param name="Evidence">Null unless it comes from a search among whole points.</param>
internal sealed record Finding(Alert Alert, EventOrigin Origin, Evidence? Evidence)
{
    /// <summary>The position of the record whose arrival brought it about.</summary>
    public long Trigger { get; init; }
}
