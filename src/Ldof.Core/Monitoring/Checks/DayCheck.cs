using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The latest values less their medians at this time on earlier days.</summary>
internal sealed class DayCheck() : SeriesCheck(id: 3, AlertReason.Season, limit: 1, FeatureWindows.SeasonEvents)
{
    public override bool TryMeasure(FeatureWindows series, double value, out double number, out double expected)
    {
        expected = series.Daily.Median;
        number = series.OffDay.MeanWith(value - expected, Events);
        return series.HasTime && series.Daily.Periods > 0;
    }

    public override bool Applies(FeatureWindows series, in Departure departure, double number, int sign) =>
        series.Daily.IsKnown && base.Applies(series, departure, number, sign);

    /// <summary>Its complaint is only that the value is rare for the time, and a few periods answer that.</summary>
    public override bool IsExcused(FeatureWindows series, in Departure departure, int sign) =>
        series.IsWithin(series.Daily, departure, sign, rare: true)
        || series.IsWithin(series.Weekly, departure, sign, rare: true);

    public override string Describe(in Departure departure, Wording words) =>
        $"{words.Is} {words.Value}, where about {words.Expected} is usual at this time of day";
}
