namespace Ldof.Host.Tuning.Profiling;

/// <summary>How a measurement moves from one event of a series to the next.</summary>
internal static class Movement
{
    public static bool Varies(FieldColumn column, List<int[]> series) =>
        Steps(column, series).Any(step => step.From != step.To);

    /// <summary>It only rises, but for a rare fall to far less, which is a restart.</summary>
    /// <param name="name">The field's, or its metric's.</param>
    public static bool IsCounter(FieldColumn column, string name, IEnumerable<int[]> series)
    {
        var steps = Steps(column, series).ToList();
        var rises = steps.Count(step => step.To > step.From);
        var falls = steps.FindAll(step => step.To < step.From);
        var soundsCounted = FieldNames.SoundsCounted(name);
        return (soundsCounted || steps.TrueForAll(step => double.IsInteger(step.To)))
            && rises >= (soundsCounted ? 3 : 10) + (10 * falls.Count)
            && falls.TrueForAll(step => step.To < step.From / 2)
            && steps.TrueForAll(step => step.To >= 0);
    }

    private static IEnumerable<(double From, double To)> Steps(FieldColumn column, IEnumerable<int[]> series) =>
        from rows in series
        let values = rows.Select(row => column.Numbers[row]).Where(double.IsFinite).ToList()
        from step in values.Zip(values.Skip(1))
        select step;
}
