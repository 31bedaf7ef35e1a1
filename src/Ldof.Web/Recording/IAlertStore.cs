using Ldof.Core;
using Ldof.Core.Scoring;

namespace Ldof.Web.Recording;

/// <summary>Keeps a bounded choice of alerts. Any thread may call.</summary>
internal interface IAlertStore
{
    /// <param name="scene">Null for an alert that has no neighbours to draw.</param>
    void Add(Alert alert, AlertScene? scene, long place);

    /// <summary>In the order in which to list them.</summary>
    IReadOnlyList<KeptAlert> Read();
}

/// <summary>An alert and the set its event was scored in, which is valid only while the pipeline waits.</summary>
internal readonly record struct AlertScene(Alert Alert, IPoints Points, int Position, Explanation Explanation);

/// <param name="Number">Tells it from the store's other alerts; an id can come twice.</param>
/// <param name="Place">Where it falls on the timeline.</param>
internal sealed record KeptAlert(long Number, long Place, Alert Alert, Picture? Picture)
{
    public const int EventBytes = 8192;

    /// <summary>Roughly the memory it holds on to.</summary>
    public int Bytes { get; } =
        500 + (2 * Alert.Key?.Length ?? 0) + (48 * Alert.Features.Count) + (Alert.Event?.Length ?? 0)
        + (2 * Alert.Summary?.Length ?? 0)
        + (Picture is null ? 0 : sizeof(float) * (Picture.Neighbours.Length + Picture.Others.Length));

    /// <summary>Keeps no more of the event than a person would read.</summary>
    public static KeptAlert Of(long number, long place, Alert alert, Picture? picture) => new(
        number, place, alert.Event is { Length: > EventBytes } json ? alert with { Event = json[..EventBytes] } : alert,
        picture);
}
