using Ldof.Core.State;

namespace Ldof.Core.Preparing.Silences;

/// <summary>What a <see cref="SilenceWatch"/> knows of its partition as a whole.</summary>
internal sealed class PartitionSilence : ISavedState
{
    public static PartitionSection<PartitionSilence> Section { get; } = new(tag: 24, version: 1, _ => new());

    /// <summary>The position of its last record; -1 before the first.</summary>
    public long Position { get; set; } = -1;

    /// <summary>The partition's time.</summary>
    public long Now { get; set; }

    /// <summary>The time by which keys are judged, which lags just after a pause of the whole partition.</summary>
    public long JudgedAt { get; set; }

    /// <summary>The position that was next when it was found idle, while it is.</summary>
    public long? IdleAt { get; set; }

    /// <summary>Whether the alert of that idle spell has been sent.</summary>
    public bool IsIdleSent { get; set; }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(Position + 1);
        state.Write(Now);
        state.Write(JudgedAt);
        state.WriteOptional(IdleAt);
        state.Write(IsIdleSent);
    }

    public void Load(StateReader state, int version)
    {
        Position = state.ReadNumber() - 1;
        Now = state.ReadTicks();
        JudgedAt = state.ReadNumber(Now);
        IdleAt = state.ReadOptional();
        IsIdleSent = state.ReadFlag();
    }
}
