namespace Ldof.Accuracy.Product;

/// <summary>An incident is caught by an alert from 2 rows before it to 10 after. Any other alert is false.</summary>
internal readonly record struct IncidentTally(int Incidents, int Caught, int FalseAlerts)
{
    private const int Before = 2;
    private const int After = 10;

    public double F1 => 200.0 * Caught / (Incidents + Caught + FalseAlerts);

    /// <param name="from">Earlier alerts, and incidents that start earlier, do not count.</param>
    /// <param name="incidents">Pairs of first and last row.</param>
    public static IncidentTally Of(int from, int[][] incidents, IEnumerable<int> alertRows)
    {
        static bool Catches(int row, int[] incident) => row >= incident[0] - Before && row <= incident[1] + After;

        var judged = alertRows.Where(row => row >= from).ToList();
        var due = Array.FindAll(incidents, incident => incident[0] >= from);
        return new IncidentTally(
            due.Length,
            due.Count(incident => judged.Exists(row => Catches(row, incident))),
            judged.Count(row => !incidents.Any(incident => Catches(row, incident))));
    }

    public static IncidentTally Sum(List<IncidentTally> tallies) => new(
        tallies.Sum(each => each.Incidents), tallies.Sum(each => each.Caught), tallies.Sum(each => each.FalseAlerts));
}
