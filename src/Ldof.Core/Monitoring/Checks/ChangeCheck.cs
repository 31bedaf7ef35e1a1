using Ldof.Core.Incidents;

namespace Ldof.Core.Monitoring.Checks;

/// <summary>The value less the median of the events before it.</summary>
internal sealed class ChangeCheck() : SeriesCheck(Index, AlertReason.Change, limit: 0.85, events: 1)
{
    public const int Index = 0;

    public static string RoseOrFell(in Departure departure, Wording words) =>
        $"{(departure.Sign > 0 ? "rose" : "fell")} to {words.Value} from about {words.Expected}";

    public override bool TryMeasure(FeatureWindows series, double value, out double number, out double expected)
    {
        expected = series.Before;
        number = value - expected;
        return true;
    }

    public override string Describe(in Departure departure, Wording words) => RoseOrFell(departure, words);
}
