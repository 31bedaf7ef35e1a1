using System.Globalization;
using Ldof.Core;

namespace Ldof.Web.Recording;

/// <summary>An alert or a resolution, with no more of its features and its event than a person would read.</summary>
/// <param name="Features">How many it had.</param>
internal sealed record KeptMessage(Alert Alert, int Features, Picture? Picture)
{
    public const int EventBytes = 8192;
    public const int MostFeatures = 64;

    /// <summary>It stands for an alert from before the restore, of which only the gist was saved.</summary>
    public bool IsRestored { get; private init; }

    public Place Place => Place.Of(Alert.Time?.Ticks, Alert.Source.Position);

    /// <summary>Roughly the memory that it holds on to.</summary>
    public int Bytes =>
        500 + (2 * Alert.Key?.Length ?? 0) + (48 * Alert.Features.Count) + (Alert.Event?.Length ?? 0)
        + (2 * Alert.Summary?.Length ?? 0) + Alert.History.Sum(history => 32 * history.Times.Count)
        + (Picture is null ? 0 : sizeof(float) * (Picture.Neighbours.Length + Picture.Others.Length));

    /// <summary>Of all that was saved, only its id tells the offset at which it opened.</summary>
    public static KeptMessage Restored(Alert alert)
    {
        var offset = alert.Id[(alert.Id.LastIndexOf('/') + 1)..].Split('#', '@')[0];
        var source = long.TryParse(offset, CultureInfo.InvariantCulture, out var position)
            ? alert.Source with { Position = position }
            : alert.Source;
        return new(alert with { Source = source }, alert.Features.Count, Picture: null) { IsRestored = true };
    }

    /// <param name="knownPoints">How many of its key's are at hand. Only a longer history is kept.</param>
    public static KeptMessage Of(Alert alert, Picture? picture, int knownPoints)
    {
        var kept = alert with
        {
            History = [.. alert.History.Where(history => history.Times.Count > knownPoints)],
            Event = alert.Event is { Length: > EventBytes } json ? json[..EventBytes] : alert.Event,
            Features = alert.Features.Count > MostFeatures ? [.. alert.Features.Take(MostFeatures)] : alert.Features,
        };
        return new KeptMessage(kept, alert.Features.Count, picture);
    }
}
