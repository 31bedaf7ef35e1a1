using Confluent.Kafka;
using Ldof.Core.State;

namespace Ldof.Kafka.State;

/// <summary>One detector's part of a <see cref="StateLog"/>: its chunks, its manifests and their tombstones.</summary>
internal sealed class DetectorLog(IStateStore store, Takeover takeover, int chunkBytes)
{
    private const int RecordsInFlight = 64;

    private readonly StateKeys _keys = takeover.Keys;
    private readonly ChunkLog _chunks = takeover.Chunks;
    private readonly List<string> _obsolete = [.. takeover.Leftovers];
    private readonly List<string> _manifestKeys = [];
    private Manifest _manifest = takeover.Opening with { Origins = store.Merged?.At(takeover.Opening.Origin) };
    private long _nextChunk;
    private long _manifestOffset = takeover.Opening.LogStart;

    /// <summary>Once this ends, a new owner goes on from the offset.</summary>
    /// <param name="checkpoint">Null when the state is still what was restored.</param>
    public async Task WriteAsync(Checkpoint? checkpoint, long offset)
    {
        if (checkpoint is not null)
        {
            await WriteAllAsync(Chunks.Cut(checkpoint, chunkBytes).Select(payload =>
            {
                _chunks.Append(_manifest.Epoch, _nextChunk, checkpoint.Number, notBefore: _manifestOffset);
                return StateRecord.Frame(_keys.Chunk(_manifest.Epoch, _nextChunk++), payload.Span);
            }));
            _obsolete.AddRange(_chunks.DropBefore(checkpoint.OldestNeeded, _keys));
        }

        _obsolete.AddRange(_manifestKeys);
        _manifestKeys.Clear();
        var offsets = store.Merged?.At(offset);
        await WriteManifestAsync(_manifest with { Offset = offset, Offsets = offsets, Chunks = _chunks.Runs });
    }

    /// <summary>Deletes what a commit has made obsolete.</summary>
    public async Task CleanUpAsync(long committed)
    {
        if (_manifestKeys.Count == 0)
        {
            // Nothing has taken the place of the earlier owners' records yet.
            return;
        }

        var logStart = Math.Min(_chunks.LogStart, _manifestOffset);
        if (_manifest.Committed != committed)
        {
            // Without this, a reset to the previous commit would look like a crash before this one.
            await WriteManifestAsync(_manifest with { Committed = committed });
        }

        await WriteAllAsync(_obsolete.Select(StateRecord.Tombstone));
        _obsolete.Clear();
        _manifest = _manifest with { LogStart = logStart };
    }

    private async Task WriteManifestAsync(Manifest manifest)
    {
        _manifest = manifest with { Serial = manifest.Serial + 1, Input = store.Input };
        _manifestKeys.Add(_keys.Manifest(_manifest.Epoch, _manifest.Serial));
        _manifestOffset = await store.WriteAsync(StateRecord.Frame(_manifestKeys[^1], _manifest.ToJson()));
    }

    private async Task WriteAllAsync(IEnumerable<Message<byte[]?, byte[]?>> records)
    {
        var writes = new Queue<Task>();
        foreach (var record in records)
        {
            writes.Enqueue(store.WriteAsync(record));
            if (writes.Count == RecordsInFlight)
            {
                await writes.Dequeue();
            }
        }

        await Task.WhenAll(writes);
    }
}
