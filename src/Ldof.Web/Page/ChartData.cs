using Ldof.Core;
using Ldof.Web.Recording;

namespace Ldof.Web.Page;

/// <summary>One chart's points as columns, which take less JSON than rows do.</summary>
/// <param name="Feature">Null for the score.</param>
/// <param name="Highs">Null if each bucket holds one value.</param>
/// <param name="Usuals">Null if nothing was expected.</param>
/// <param name="Bands">Null if there is none. Each is a floor and a ceiling, which is null where there is none.</param>
internal sealed record ChartData(
    string? Feature, double[] Places, double?[] Lows, double?[]? Highs, double?[]? Usuals, double?[]?[]? Bands)
{
    public static ChartData Of(string? feature, Bucket[] buckets) => new(
        feature,
        Array.ConvertAll(buckets, b => b.At),
        Array.ConvertAll(buckets, b => Known(b.Low)),
        Array.Exists(buckets, b => b.High > b.Low) ? Array.ConvertAll(buckets, b => Known(b.High)) : null,
        Array.Exists(buckets, b => double.IsFinite(b.Usual)) ? Array.ConvertAll(buckets, b => Known(b.Usual)) : null,
        Array.Exists(buckets, b => BandOf(b) is not null) ? Array.ConvertAll(buckets, BandOf) : null);

    public static ChartData Of(FeatureHistory history) => Of(history.Name, BucketsOf(history));

    public static Bucket[] BucketsOf(FeatureHistory history) =>
    [
        .. history.Values.Select((value, i) =>
            new Bucket(history.Times[i], value, value, history.Expected?[i] ?? double.NaN)),
    ];

    private static double? Known(double number) => double.IsFinite(number) ? number : null;

    private static double?[]? BandOf(Bucket bucket) =>
        bucket.Floor <= bucket.Ceiling ? [Known(bucket.Floor), Known(bucket.Ceiling)] : null;
}
