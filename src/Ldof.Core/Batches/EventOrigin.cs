using Ldof.Core.State;

namespace Ldof.Core.Batches;

/// <summary>What an alert tells of its event besides the numbers.</summary>
/// <param name="Position">The offset or row.</param>
/// <param name="Time">UTC ticks.</param>
/// <param name="Record">The record's bytes; without an array if it has none, or was too large to keep.</param>
/// <param name="IsAnomaly">A file's label, which is never saved.</param>
internal readonly record struct EventOrigin(
    long Position, long? Time = null, ArraySegment<byte> Record = default, bool? IsAnomaly = null)
{
    /// <summary>Which of an unnested record's events it is, from 0.</summary>
    public int Element { get; init; }

    public static EventOrigin Load(StateReader state) => new(
        state.ReadNumber(),
        state.ReadFlag() ? state.ReadTicks() : null,
        state.ReadFlag() ? state.ReadBytes() : default(ArraySegment<byte>));

    /// <summary>For use after its batch. The record may be a slice that would keep a far larger buffer alive.</summary>
    public EventOrigin Copy() => this with
    {
        Record = Record is { Array: not null, Count: <= Limits.EmbeddedRecordBytes }
            ? Record.ToArray()
            : default(ArraySegment<byte>),
    };

    public void Save(StateWriter state)
    {
        state.Write(Position);
        state.Write(Time is not null);
        if (Time is { } time)
        {
            state.Write(time);
        }

        state.Write(Record.Array is not null);
        if (Record.Array is not null)
        {
            state.WriteBytes(Record);
        }
    }
}
