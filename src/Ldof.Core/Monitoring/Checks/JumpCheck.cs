using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The value less the median of the last few events only, which a daily wave hardly moves.</summary>
internal sealed class JumpCheck() : SeriesCheck(id: 1, AlertReason.Change, limit: 1, events: 1)
{
    public override bool TryMeasure(FeatureWindows series, double value, out double number, out double expected)
    {
        expected = series.Latest.Median;
        number = value - expected;
        return true;
    }

    public override bool Applies(FeatureWindows series, in Departure departure, double number, int sign) =>
        GoesThatWay(departure, sign) && sign * (departure.Value - series.Before) >= Math.Abs(number) / 2;

    public override string Describe(in Departure departure, Wording words) => ChangeCheck.RoseOrFell(departure, words);
}
