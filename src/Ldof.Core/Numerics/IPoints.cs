namespace Ldof.Core.Numerics;

/// <summary>A set of points in the user's units, oldest first.</summary>
internal interface IPoints
{
    int Count { get; }

    int Dimensions { get; }

    ReadOnlySpan<double> this[int position] { get; }
}
