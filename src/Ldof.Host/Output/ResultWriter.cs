using Ldof.Core;

namespace Ldof.Host.Output;

/// <param name="Score">NaN for a row that got none.</param>
/// <param name="Account">Null without <c>--explain</c>.</param>
internal readonly record struct RowScore(
    long Row, string? Key, double Score, string? Detector, PointAccount? Account = null);

/// <summary>
/// Prints alerts, or every row's score, in one of the output formats. Nothing need show before a flush.
/// </summary>
internal abstract class ResultWriter
{
    /// <summary>Beyond this, output is flushed without being asked to.</summary>
    protected const int MostPending = 64 * 1024;

    public abstract bool HasPending { get; }

    public abstract void Write(Alert alert);

    public abstract void Write(RowScore row);

    public abstract void Flush();

    /// <summary>The last flush.</summary>
    public virtual void End() => Flush();
}
