using System.Text;
using Confluent.Kafka;
using Ldof.Core.State;

namespace Ldof.Kafka.State;

/// <summary>The records of the state topic, each of which holds one <see cref="StateFrame"/>.</summary>
internal static class StateRecord
{
    public const int CurrentVersion = Checkpoint.Format;

    public static Message<byte[]?, byte[]?> Frame(string key, ReadOnlySpan<byte> payload, int version = CurrentVersion)
    {
        var keyBytes = Encoding.UTF8.GetBytes(key);
        return new() { Key = keyBytes, Value = StateFrame.Around(keyBytes, payload, version) };
    }

    public static Message<byte[]?, byte[]?> Tombstone(string key) => new() { Key = Encoding.UTF8.GetBytes(key) };
}
