using Ldof.Core.Options;

namespace Ldof.Core.Streaming.State;

/// <summary>Saved state that only a later release can read.</summary>
internal sealed class NewerStateException(string what) : Exception(what);

/// <summary>
/// Rebuilds a partition's state from its checkpoints, oldest first. They may be of different formats.
/// </summary>
internal sealed class Restorer(DetectorDefinition detector)
{
    private readonly RestoredKeys _keys = new(detector);

    /// <exception cref="CorruptStateException"/>
    /// <exception cref="NewerStateException"/>
    public void Apply(long number, int format, StateReader state)
    {
        _keys.Checkpoint = number;
        while (!state.AtEnd)
        {
            if (format == 1)
            {
                Format1.ReadItem(state, _keys, detector);
            }
            else
            {
                ReadSection(state);
            }
        }
    }

    /// <exception cref="CorruptStateException"/>
    public PartitionState Finish() => _keys.Finish();

    private void ReadSection(StateReader state)
    {
        var tag = state.ReadNumber();
        var version = (int)state.ReadNumber(int.MaxValue);
        var block = state.BeginBlock();
        if (tag == Sections.KeysTag && version <= Sections.KeysVersion)
        {
            KeysSection.Load(state, _keys);
        }
        else if (Sections.Find(tag) is { } section && version <= section.Version)
        {
            _keys.StateOf(section).Load(state, version, id => _keys[id] is { WholeIn: > 0 } key ? key.Handle : null);
        }
        else
        {
            throw new NewerStateException($"version {version} of section {tag}");
        }

        state.EndBlock(block);
    }
}
