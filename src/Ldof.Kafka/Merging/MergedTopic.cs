using Ldof.Formats.Events;

namespace Ldof.Kafka.Merging;

/// <summary>How a topic's partitions are read as one, by the worker that the group deals partition 0 to.</summary>
/// <param name="Grace">How long a record waits for an earlier one from a partition that has none at hand.</param>
/// <param name="NewTimeDecoder">Reads nothing but the time; null where that is the record's timestamp.</param>
internal sealed record MergedTopic(TimeSpan Grace, Func<IRecordDecoder>? NewTimeDecoder);
