using Ldof.Core.Evaluation;

namespace Ldof.Core.Tests.Evaluation;

public class LabelTallyTests
{
    [Fact]
    public void A_report_counts_hits_among_alerts_and_among_all_anomalies()
    {
        var tally = Counters([(double.NaN, true), (0.1, false), (0.4, false), (0.35, true), (0.8, true)]);
        tally.AddAlert(isAnomaly: true);
        tally.AddAlert(isAnomaly: false);

        Assert.Equal(
            "precision 0.500 (1 of 2 alerts), recall 0.333 (1 of 3 anomalies), ROC AUC 0.750",
            tally.Report().ToString());
    }

    [Fact]
    public void Figures_that_the_labels_leave_undefined_say_why()
    {
        Assert.Equal(
            "precision undefined (no alerts), recall undefined (no row is labelled 1), "
            + "ROC AUC undefined (needs scored rows of both labels)",
            Counters([(1, false), (2, false)]).Report().ToString());
    }

    [Fact]
    public void Anomalies_that_got_no_score_give_no_ROC_AUC()
    {
        Assert.Null(Counters([(double.NaN, true), (2, false)]).Report().RocAuc);
    }

    [Fact]
    public void Equal_scores_count_half_whatever_the_sign_of_zero()
    {
        Assert.Equal(0.5, Counters([(-0.0, true), (0.0, false), (0.0, true)]).Report().RocAuc);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(15)]
    public void The_ROC_AUC_is_the_share_of_pairs_in_the_right_order(int decimals)
    {
        var rows = Rows(500, decimals);
        var pairs = from high in rows
                    from low in rows
                    where high.IsAnomaly && !low.IsAnomaly
                    select (high.Score.CompareTo(low.Score) + 1) / 2.0;

        Assert.Equal(pairs.Average(), Counters(rows).Report().RocAuc!.Value, 1e-12);
    }

    [Fact]
    public void Far_more_scores_than_bins_hardly_move_the_ROC_AUC()
    {
        var rows = Rows(50_000, decimals: 15);

        Assert.Equal(
            Counters(rows).Report().RocAuc!.Value, Counters(rows, mostBins: 2000).Report().RocAuc!.Value, 1e-4);
    }

    private static (double Score, bool IsAnomaly)[] Rows(int count, int decimals)
    {
        var random = new Random(1);
        return
        [
            .. Enumerable.Range(0, count)
                .Select(row => (Math.Round(random.NextDouble() * (row % 10 == 0 ? 3 : 2), decimals), row % 10 == 0)),
        ];
    }

    private static LabelTally Counters((double Score, bool IsAnomaly)[] rows, int mostBins = 1 << 20)
    {
        var tally = new LabelTally(mostBins);
        Array.ForEach(rows, row => tally.Add(row.Score, row.IsAnomaly));
        return tally;
    }
}
