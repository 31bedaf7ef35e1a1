using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Pipeline;

namespace Ldof.Kafka.State;

/// <summary>What a new owner knows of a partition, besides its saved records.</summary>
/// <param name="Claim">The offset of this owner's claim in the state topic, which no other owner has.</param>
/// <param name="IsRecreated">Whether all that is saved and committed is of an earlier topic of this name.</param>
internal sealed record PartitionFacts(
    long Claim, InputOffsets Input, int TopicPartitions, WorkerOptions Worker, bool IsRecreated = false,
    MemoryLimit? Memory = null);

/// <summary>
/// What a new owner makes of one detector's saved records: its state, where to read, and how to go on saving.
/// </summary>
/// <param name="Opening">This owner's epoch, origin and settings, and the offset that it commits first.</param>
/// <param name="Leftovers">Keys of earlier owners' records that the state does not need.</param>
internal sealed record Takeover(
    PartitionState State, ResumePlan Plan, StateKeys Keys, Manifest Opening, ChunkLog Chunks,
    IReadOnlyList<string> Leftovers)
{
    /// <summary>Whether the saved state has to stand until this owner's first checkpoint.</summary>
    public bool AwaitsCheckpoint => Plan.ReadFrom < Plan.AlertFrom || State.Handover is not null;

    public DetectorStart Start => new(State, Plan.ReadFrom, Plan.AlertFrom);

    /// <summary>The group has one offset, which no detector's unsent alerts may lie before.</summary>
    public static long FirstAlertFrom(IEnumerable<Takeover?> all) => all.Min(each => each?.Plan.AlertFrom)!.Value;

    /// <summary>Each detector goes on from its own state, whatever has become of the others'.</summary>
    public static List<Takeover> OfAll(
        IReadOnlyList<DetectorDefinition> detectors, List<SavedState> saved, PartitionFacts facts,
        CancellationToken cancel)
    {
        // If the group's offset has expired, a new detector still starts where the others are.
        var input = facts.Input;
        var remembered = saved.Select(each => each.ReadManifests().FirstOrDefault())
            .Max(newest => newest?.Offset <= input.High ? newest.Committed : (long?)null);
        var reached = input.Committed ?? remembered;
        facts = facts with { Input = input with { Committed = facts.IsRecreated ? null : reached } };
        var all = detectors.Zip(saved, (detector, own) => Of(detector, own, facts, cancel)).ToList();
        var committed = FirstAlertFrom(all);
        return all.ConvertAll(each => each with { Opening = each.Opening with { Committed = committed } });
    }

    private static Takeover Of(
        DetectorDefinition detector, SavedState saved, PartitionFacts facts, CancellationToken cancel)
    {
        var settings = SavedSettings.Of(detector);
        var manifests = saved.ReadManifests();
        var current = facts.IsRecreated ? [] : manifests;
        var whole = current.FirstOrDefault(saved.HasAllOf);
        var chosen = whole ?? current.FirstOrDefault();
        var usable = whole is not null && SavedSettings.KeepWindows(whole.Settings, settings);
        List<string> warnings =
            facts.IsRecreated ? [ResumePlan.Recreated] : [.. Doubts(saved, manifests, whole, settings)];
        var plan = Plan(usable);

        // Before the restore, which uses the records up.
        var newest = manifests.FirstOrDefault();
        var open = newest is not null && NeedsHandover(newest, settings, plan)
            && !SendsAgain(chosen, settings, plan, facts) ? saved.ReadOpen(newest) : null;
        var state = (State: Restorer.Empty(detector, isSaved: true), Chunks: new ChunkLog());
        try
        {
            state = plan.KeepsState ? saved.Restore(whole!, new Restorer(detector, facts.Memory), cancel) : state;
        }
        catch (CorruptStateException corrupt)
        {
            warnings.Add($"the saved state is corrupt ({corrupt.Message})");
            plan = Plan(canKeep: false);
        }
        catch (NewerStateException newer)
        {
            throw saved.FromNewerRelease(newer.Message);
        }

        var opening = new Manifest
        {
            // The claim is the later one, unless the state topic was recreated under an owner.
            Epoch = Math.Max(facts.Claim, newest?.Epoch + 1 ?? 0),
            Serial = 0,
            Offset = plan.AlertFrom,
            Committed = plan.AlertFrom,
            Origin = plan.Origin,
            TopicPartitions = chosen?.TopicPartitions ?? facts.TopicPartitions,
            LogStart = saved.ReadFrom,
            Settings = settings,
            Chunks = [],
        };
        plan = plan with { Warnings = [.. warnings, .. plan.Warnings] };
        var handover = NeedsHandover(newest, settings, plan) ? open ?? new Handover(told: null) : null;
        return new(
            state.State with { Handover = handover }, plan, saved.Keys, opening, state.Chunks, [.. saved.RecordKeys]);

        ResumePlan Plan(bool canKeep) => ResumePlan.Decide(
            chosen, canKeep, facts.Input, facts.Worker.FromLatest && !facts.IsRecreated, facts.Worker.RebuildLimit);
    }

    /// <summary>Whether the state may have other incidents or silences open than were announced.</summary>
    private static bool NeedsHandover(Manifest? saved, Dictionary<string, string> settings, ResumePlan plan)
    {
        var (before, now) = (SavedIncidents.KindsIn(saved?.Settings ?? settings), SavedIncidents.KindsIn(settings));
        var goesOn = plan.ReadFrom == plan.AlertFrom && (plan.KeepsState || saved is null);
        return before != now || (now != default && !goesOn);
    }

    /// <summary>After a reset to an earlier offset, the same incidents come again, and each ends as it did.</summary>
    private static bool SendsAgain(
        Manifest? saved, Dictionary<string, string> settings, ResumePlan plan, PartitionFacts facts) =>
        saved is not null && plan.AlertFrom < saved.Offset && saved.Offset <= facts.Input.High
        && plan.Origin == saved.Origin && SavedSettings.Changes(saved.Settings, settings).Length == 0;

    private static IEnumerable<string> Doubts(
        SavedState saved, List<Manifest> manifests, Manifest? whole, Dictionary<string, string> settings)
    {
        if (saved.HasDamage)
        {
            yield return "the state topic holds corrupt records for it, which are passed over and will be deleted";
        }

        if (manifests is [var newest, ..] && newest != whole)
        {
            yield return $"part of the checkpoint at offset {newest.Offset} is missing or corrupt. "
                + "Check that the state topic has cleanup.policy=compact, and that nothing else writes to it";
        }

        if (whole is not null && SavedSettings.Changes(whole.Settings, settings) is { Length: > 0 } changes)
        {
            yield return SavedSettings.KeepWindows(whole.Settings, settings)
                ? $"the alert rule has changed ({changes}). The windows are kept"
                : $"the settings have changed ({changes}), so the saved windows no longer apply";
        }
    }
}
