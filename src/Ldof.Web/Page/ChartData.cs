using Ldof.Core;
using Ldof.Web.Recording;

namespace Ldof.Web.Page;

/// <summary>One chart's points as columns, which take less JSON than rows do.</summary>
/// <param name="Feature">Null for the score.</param>
/// <param name="Highs">Null if each bucket holds one value.</param>
/// <param name="Usuals">Null if no season is known.</param>
internal sealed record ChartData(string? Feature, double[] Places, double?[] Lows, double?[]? Highs, double?[]? Usuals)
{
    public static ChartData Of(string? feature, Bucket[] buckets) => new(
        feature,
        Array.ConvertAll(buckets, each => each.At),
        Column(buckets, each => each.Low),
        Array.Exists(buckets, each => each.High > each.Low) ? Column(buckets, each => each.High) : null,
        Array.Exists(buckets, each => double.IsFinite(each.Usual)) ? Column(buckets, each => each.Usual) : null);

    public static ChartData Of(KeySeries series, int column, Bucket[] buckets) =>
        Of(column == 0 ? null : series.Layout.Names[column - 1], buckets);

    public static ChartData Of(FeatureHistory history) => Of(history.Name,
    [
        .. history.Values.Select((value, i) =>
            new Bucket(history.Times[i], value, value, history.Expected?[i] ?? double.NaN)),
    ]);

    private static double?[] Column(Bucket[] buckets, Func<Bucket, double> number) =>
        Array.ConvertAll(buckets, each => double.IsFinite(number(each)) ? number(each) : (double?)null);
}
