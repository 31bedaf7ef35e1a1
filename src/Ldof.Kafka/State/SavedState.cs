using System.Text;
using Ldof.Core;
using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.State;

namespace Ldof.Kafka.State;

/// <summary>Gives the state topic's records from an offset up to a claim.</summary>
internal delegate IEnumerable<(long Offset, byte[]? Key, byte[]? Value)> ReadRecords(long from);

/// <summary>
/// The records that the state topic holds for one detector and partition, as if compacted. Chunks may take twice the
/// memory of the windows, so it only notes which there are, and reads them again as they are applied.
/// </summary>
/// <param name="readFrom">The offset from which they were read.</param>
internal sealed class SavedState(StateKeys keys, long readFrom, ReadRecords read)
{
    /// <summary>How much of the log's oldest end is searched for strays. Compaction moves them there.</summary>
    public const int StraySearchBytes = 8 << 20;

    /// <summary>Records to read at first, and the factor by which each further look for a manifest goes back.</summary>
    private const int FirstLook = 32;

    private readonly byte[] _prefix = Encoding.UTF8.GetBytes(keys.Prefix);

    /// <summary>Null for a damaged record.</summary>
    private readonly Dictionary<string, Stored?> _records = [];

    private readonly HashSet<string> _tombstoned = [];

    /// <summary>Older than all that the state needs, and never deleted: a former owner wrote them too late.</summary>
    private readonly HashSet<string> _strays = [];

    /// <summary>All of them at first; after <see cref="Restore"/>, those that the state does not need.</summary>
    public IEnumerable<string> RecordKeys => _records.Keys.Concat(_strays);

    public StateKeys Keys => keys;

    public long ReadFrom => readFrom;

    public bool HasManifest => _records.Keys.Any(StateKeys.IsManifest);

    public bool HasDamage => _records.ContainsValue(null);

    /// <summary>
    /// Reads back from the claim only as far as the newest manifests say, so that a restore does not grow with a
    /// history that the broker has not compacted. Anything amiss has it read all there is.
    /// </summary>
    /// <param name="detectors">All are read in the same passes.</param>
    /// <returns>Theirs in order, and then that of any other detector that may have left incidents open.</returns>
    public static List<SavedState> Read(
        IReadOnlyList<StateKeys> detectors, long claim, ReadRecords read, int straySearchBytes = StraySearchBytes)
    {
        for (var from = Math.Max(0, claim - FirstLook); ;)
        {
            List<SavedState> all = [.. detectors.Select(keys => new SavedState(keys, from, read))];
            var others = new OtherDetectors(detectors);
            foreach (var (offset, key, value) in read(from))
            {
                all.ForEach(saved => saved.Add(offset, key, value));
                others.Add(key, value);
            }

            var needed = Math.Max(0, all.Min(saved => saved.NeededFrom(claim)));
            if (needed == from)
            {
                FindStrays(all, others, from == 0 ? [] : read(0), straySearchBytes);
                if (others.Announcing is [])
                {
                    return all;
                }

                detectors = [.. detectors, .. others.Announcing];
            }

            from = needed;
        }
    }

    /// <summary>Newest first.</summary>
    /// <exception cref="LdofException">A newer release has been here. Its state is not ours to replace.</exception>
    public List<Manifest> ReadManifests()
    {
        if (_records.Values.Max(record => record?.Version) is > StateRecord.CurrentVersion and var version)
        {
            throw FromNewerRelease($"format version {version}");
        }

        return
        [
            .. _records.Where(record => record.Value is not null && StateKeys.IsManifest(record.Key))
                .Select(record => Manifest.Parse(record.Value!.Value.Payload.Span))
                .OfType<Manifest>()
                .OrderByDescending(manifest => (manifest.Epoch, manifest.Serial)),
        ];
    }

    public LdofException FromNewerRelease(string what) => new(
        $"The saved state under {keys.Prefix} has {what}, which this release cannot read. Run the newer release "
        + "again, or name a new --state-topic, and this one rebuilds its windows from the input.");

    public bool HasAllOf(Manifest manifest) =>
        manifest.Chunks.All(run => run.Count > 0)
        && ChunksOf(manifest)
            .All(chunk => _records.GetValueOrDefault(keys.Chunk(chunk.Epoch, chunk.Serial)) is not null);

    /// <summary>What a checkpoint had announced and not resolved; null if it cannot be read.</summary>
    public Handover? ReadOpen(Manifest manifest)
    {
        if (!manifest.Announces || !HasAllOf(manifest))
        {
            return manifest.Announces ? null : new Handover([]);
        }

        try
        {
            var open = new SavedIncidents(keys.Detector, manifest.Settings);
            foreach (var (_, format, state) in CheckpointsOf(manifest, new ChunkLog()))
            {
                open.Apply(format, state);
            }

            var end = manifest.Offsets is [var first, ..] ? RecordSource.Merged(partition: 0, first) : manifest.Offset;
            return open.Finish(keys.Topic, keys.Partition, end);
        }
        catch (Exception unread) when (unread is CorruptStateException or NewerStateException)
        {
            return null;
        }
    }

    /// <exception cref="CorruptStateException"/>
    public (PartitionState State, ChunkLog Chunks) Restore(
        Manifest manifest, Restorer restorer, CancellationToken cancel)
    {
        var log = new ChunkLog();
        foreach (var (number, format, checkpoint) in CheckpointsOf(manifest, log))
        {
            cancel.ThrowIfCancellationRequested();
            restorer.Apply(number, format, checkpoint);
        }

        var state = restorer.Finish();
        foreach (var (epoch, serial) in ChunksOf(manifest))
        {
            _records.Remove(keys.Chunk(epoch, serial));
        }

        return (state, log);
    }

    private static void FindStrays(
        List<SavedState> all, OtherDetectors others, IEnumerable<(long, byte[]?, byte[]?)> oldest, int bytes)
    {
        foreach (var (offset, key, value) in oldest)
        {
            bytes -= (key?.Length ?? 0) + (value?.Length ?? 0);
            if (offset >= all[0].ReadFrom || bytes < 0)
            {
                return;
            }

            all.ForEach(saved => saved.AddOlder(key, isTombstone: value is null));
            others.Add(key, value);
        }
    }

    private static IEnumerable<(long Epoch, long Serial)> ChunksOf(Manifest manifest)
    {
        foreach (var run in manifest.Chunks)
        {
            for (var i = 0L; i < run.Count; i++)
            {
                yield return (run.Epoch, run.First + i);
            }
        }
    }

    /// <param name="log">Gets each chunk.</param>
    private IEnumerable<(long Number, int Format, StateReader State)> CheckpointsOf(Manifest manifest, ChunkLog log)
    {
        var (current, format, pieces) = (0L, StateRecord.CurrentVersion, new List<ReadOnlyMemory<byte>>());
        foreach (var ((epoch, serial), chunk) in ChunksOf(manifest).Zip(ReadAgain(manifest)))
        {
            var (number, bytes) = Chunks.Open(chunk.Payload);
            StateReader.Require(number >= current, "its checkpoints are out of order");
            if (number > current)
            {
                yield return (current, format, new StateReader(pieces));
                (current, format, pieces) = (number, chunk.Version, []);
            }

            log.Append(epoch, serial, number, chunk.Offset);
            pieces.Add(bytes);
        }

        yield return (current, format, new StateReader(pieces));
    }

    /// <summary>A manifest's chunks in its order, which retries may have changed a little in the topic.</summary>
    private IEnumerable<Stored> ReadAgain(Manifest manifest)
    {
        List<string> names = [.. ChunksOf(manifest).Select(chunk => keys.Chunk(chunk.Epoch, chunk.Serial))];
        HashSet<string> awaited = [.. names.Where(name => _records.GetValueOrDefault(name) is not null)];
        StateReader.Require(awaited.Count == names.Count, "a chunk is missing");
        Dictionary<string, Stored> arrived = [];
        using var records = read(names.Min(name => _records[name]?.Offset) ?? readFrom).GetEnumerator();
        foreach (var name in names)
        {
            Stored chunk;
            while (!arrived.Remove(name, out chunk))
            {
                StateReader.Require(records.MoveNext(), "a chunk is missing");
                if (records.Current is (var offset, { } key, { } value) && NameOf(key) is { } found
                    && StateFrame.Open(key, value) is { } frame && awaited.Remove(found))
                {
                    arrived[found] = new Stored(offset, frame.Version, frame.Payload);
                }
            }

            yield return chunk;
        }
    }

    /// <summary>Null for a key of another detector or partition.</summary>
    private string? NameOf(byte[]? key) => key.AsSpan().StartsWith(_prefix) ? Encoding.UTF8.GetString(key!) : null;

    private void AddOlder(byte[]? key, bool isTombstone)
    {
        // A retry may have written a record that is in use twice.
        if (NameOf(key) is { } name && !_records.ContainsKey(name) && !_tombstoned.Contains(name))
        {
            _ = isTombstone ? _strays.Remove(name) : _strays.Add(name);
        }
    }

    private void Add(long offset, byte[]? key, byte[]? value)
    {
        if (NameOf(key) is not { } name)
        {
            return;
        }

        if (value is null)
        {
            _records.Remove(name);
            _tombstoned.Add(name);
        }
        else
        {
            _records[name] = StateFrame.Open(key, value) is { } record
                ? new Stored(offset, record.Version, StateKeys.IsManifest(name) ? record.Payload : default)
                : null;
        }
    }

    /// <summary>The offset to read from next; <see cref="ReadFrom"/> if all that is needed has been read.</summary>
    private long NeededFrom(long claim) => ReadManifests() switch
    {
        [] => claim - ((claim - readFrom) * FirstLook),
        [var newest, ..] when newest.LogStart < readFrom => newest.LogStart,
        [var newest, ..] => HasAllOf(newest) ? readFrom : 0,
    };

    private readonly record struct Stored(long Offset, int Version, ReadOnlyMemory<byte> Payload);
}
