using Ldof.Core.Deciding;
using Ldof.Core.Keys;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Core.Preparing;
using Ldof.Core.State;

namespace Ldof.Core.Engine;

/// <summary>Saved state that only a later release can read.</summary>
internal sealed class NewerStateException(string what) : Exception(what);

/// <summary>
/// Rebuilds a partition's state from its checkpoints, oldest first. They may be of different formats.
/// </summary>
internal sealed class Restorer(DetectorDefinition detector, MemoryLimit? memory = null)
{
    private readonly RestoredKeys _keys = new(detector);
    private readonly IMethod _method = MethodChoice.For(detector);
    private Shortage? _answered = memory?.Shortage;
    private long _bytes;

    private Dictionary<long, Section> Sections => field ??= Preparer.Sections
        .Concat(_method.Sections)
        .Concat(PartitionDecider.SectionsFor(_method))
        .ToDictionary(section => (long)section.Tag);

    /// <summary>The state of a partition with no past.</summary>
    /// <param name="isSaved">Whether checkpoints will be asked for.</param>
    public static PartitionState Empty(DetectorDefinition detector, bool isSaved = false)
    {
        var needs = MethodChoice.For(detector).Needs;
        var planner = isSaved ? new CheckpointPlanner(detector, needs, lastNumber: 0) : null;
        var keys = new KeyTable(detector, needs, new SlotPool(), planner);
        return new PartitionState(detector, keys, new Dictionary<int, SectionState>());
    }

    /// <exception cref="CorruptStateException"/>
    /// <exception cref="NewerStateException"/>
    public void Apply(long number, int format, StateReader state)
    {
        _keys.Checkpoint = number;
        _bytes += state.Remaining;
        while (!state.AtEnd)
        {
            if (format == 1)
            {
                Format1.ReadItem(state, _keys, detector);
            }
            else
            {
                ReadSection(state, _keys, Sections, OwnerOf);
            }
        }

        // Format 1 has no lengths by which to pass over a window.
        memory?.Look();
        if (format > 1 && memory?.Shortage is { } shortage && shortage != _answered)
        {
            _keys.LeaveOut(_answered = shortage, _method.Sections);
        }
    }

    /// <exception cref="CorruptStateException"/>
    public PartitionState Finish()
    {
        _method.Upgrade(_keys);
        return _keys.Finish(_method.Needs, _bytes);
    }

    /// <param name="ownerOf">As for <see cref="SectionState.Load"/>.</param>
    /// <param name="skipsOthers">Whether a section that is not listed is of no interest, rather than unknown.</param>
    public static void ReadSection(
        StateReader state, RestoredKeys keys, Dictionary<long, Section> sections,
        Func<Section, long, long, KeyHandle?> ownerOf, bool skipsOthers = false)
    {
        var tag = state.ReadNumber();
        var version = (int)state.ReadNumber(int.MaxValue);
        var block = state.BeginBlock();
        if (tag == KeysSection.Tag && version <= KeysSection.Version)
        {
            KeysSection.Load(state, keys);
        }
        else if (sections.TryGetValue(tag, out var section) && version <= section.Version)
        {
            keys.StateOf(section).Load(state, version, (id, bytes) => ownerOf(section, id, bytes));
        }
        else if (skipsOthers && section is null && tag != KeysSection.Tag)
        {
            state.SkipRest();
        }
        else
        {
            throw new NewerStateException($"version {version} of section {tag}");
        }

        state.EndBlock(block);
    }

    private KeyHandle? OwnerOf(Section section, long id, long bytes) =>
        _keys.IsLeftOut(id) && _method.Sections.Contains(section) ? null : _keys.OwnerOf(id, bytes);
}
