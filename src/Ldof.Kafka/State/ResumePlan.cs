namespace Ldof.Kafka.State;

/// <summary>What the broker says of an input partition.</summary>
/// <param name="Low">The first offset that retention has left.</param>
internal readonly record struct InputOffsets(long? Committed, long Low, long High);

/// <summary>Where a partition's new owner starts.</summary>
/// <param name="ReadFrom">The records from here to <paramref name="AlertFrom"/> only refill the windows.</param>
/// <param name="Origin">The offset at which the windows were, or will be, empty.</param>
/// <param name="Warnings">Every way in which this is not a plain resumption, for the operator.</param>
internal sealed record ResumePlan(
    bool KeepsState, long ReadFrom, long AlertFrom, long Origin, IReadOnlyList<string> Warnings)
{
    public const string Recreated = "the topic was recreated. Its old windows are dropped, and it is read from its "
        + "start, so alerts can have the ids of earlier ones";

    /// <param name="usable">Whether the saved windows are whole, and were made under today's settings.</param>
    /// <param name="fromLatest">Where to start if the group has never read this partition.</param>
    public static ResumePlan Decide(Manifest? saved, bool usable, InputOffsets input, bool fromLatest, int rebuildLimit)
    {
        var warnings = new List<string>();
        var committed = input.Committed <= input.High ? input.Committed : null;
        var reached = Math.Max(saved?.Offset ?? 0, input.Committed ?? 0);
        var shortfall = $"the group had reached offset {reached}, but the partition ends at {input.High}";
        if (IsCutShort(reached, input))
        {
            warnings.Add($"{shortfall}, so the log has lost its last records. Alerts go on from its new end");
            committed ??= input.High;
            if (saved?.Offset > input.High)
            {
                usable = false;
                saved = saved with { Offset = input.High, Committed = Math.Min(saved.Committed, input.High) };
            }
        }
        else if (saved?.Offset > input.High || (saved is null && reached > input.High))
        {
            warnings.Add($"{shortfall}, so {Recreated}");
            (saved, fromLatest) = (null, false);
        }

        var alertFrom = saved?.Offset ?? committed ?? (fromLatest ? input.High : input.Low);
        if (saved is not null && committed is { } moved && (moved < saved.Committed || moved > saved.Offset))
        {
            warnings.Add($"the group's offset was reset to {moved}, and the last checkpoint is at {saved.Offset}. "
                + $"Alerts go on from {moved}");
            alertFrom = moved;
        }

        if (alertFrom < input.Low)
        {
            warnings.Add(Deleted(alertFrom, input.Low));
        }

        var keeps = usable && saved?.Offset <= alertFrom;
        var exactFrom = Math.Min(
            alertFrom, keeps ? saved!.Offset : saved?.Origin ?? (committed is null ? alertFrom : 0));
        var readFrom = Math.Max(exactFrom, Math.Max(input.Low, alertFrom - rebuildLimit));
        if (exactFrom < alertFrom)
        {
            warnings.Add(Refill(keeps, readFrom, Math.Max(alertFrom, readFrom), readFrom - exactFrom));
        }

        return new ResumePlan(
            keeps, readFrom, Math.Max(alertFrom, readFrom), keeps ? saved!.Origin : readFrom, warnings);
    }

    public static string Deleted(long from, long to) =>
        $"retention deleted offsets {from} to {to - 1} before they were read, so {to - from} records are lost to "
        + "detection. Raise the topic's retention, or run more workers";

    /// <summary>
    /// A recreated topic loses its group offsets, but a worker that is running may commit one again. So a log must also
    /// have kept most of its length: to repeat alerts is better than to pass over a new topic's records.
    /// </summary>
    private static bool IsCutShort(long reached, InputOffsets input) =>
        input.Committed is not null && reached > input.High && input.High >= reached - input.High;

    private static string Refill(bool keeps, long readFrom, long alertFrom, long missed) =>
        $"{(keeps ? "bringing the saved windows up to date" : "no saved state fits, so rebuilding the windows")} "
        + $"from the {alertFrom - readFrom} records before offset {alertFrom}, which raise no alerts"
        + (missed == 0
            ? ""
            : $". {missed} earlier records are deleted or beyond --rebuild-limit, so a key that has few events since "
                + "is scored against a window with less history until it has refilled");
}
