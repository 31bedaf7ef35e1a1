using Ldof.Core;

namespace Ldof.Web.Recording;

/// <summary>An alert or a resolution, with no more of its features and its event than a person would read.</summary>
/// <param name="Features">How many it had.</param>
internal sealed record KeptMessage(Alert Alert, int Features, Picture? Picture)
{
    public const int EventBytes = 8192;
    public const int MostFeatures = 64;

    public Place Place => Place.Of(Alert.Time?.Ticks, Alert.Source.Position);

    /// <summary>Roughly the memory that it holds on to.</summary>
    public int Bytes =>
        500 + (2 * Alert.Key?.Length ?? 0) + (48 * Alert.Features.Count) + (Alert.Event?.Length ?? 0)
        + (2 * Alert.Summary?.Length ?? 0)
        + (Picture is null ? 0 : sizeof(float) * (Picture.Neighbours.Length + Picture.Others.Length));

    public static KeptMessage Of(Alert alert, Picture? picture)
    {
        var kept = alert with
        {
            Event = alert.Event is { Length: > EventBytes } json ? json[..EventBytes] : alert.Event,
            Features = alert.Features.Count > MostFeatures ? [.. alert.Features.Take(MostFeatures)] : alert.Features,
        };
        return new KeptMessage(kept, alert.Features.Count, picture);
    }
}
