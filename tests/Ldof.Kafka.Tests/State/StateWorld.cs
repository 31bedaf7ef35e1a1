using System.Text;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Keys;
using Ldof.Core.Windows;
using Ldof.Formats.Events;
using Ldof.Kafka.State;
using Ldof.Testing.Streams;

namespace Ldof.Kafka.Tests.State;

/// <summary>
/// A state topic and a group's offset as plain lists, so that a test can stop an owner between any two records, and
/// compact at that very moment. No real broker can be steered so finely.
/// </summary>
internal sealed class StateWorld
{
    public static readonly StreamOptions Options =
        new() { Scoring = new() { K = 3 }, Window = CountOrDuration.Events(12), MaxKeys = 4 };
    public static readonly List<TestEvent> Events = TestEvent.Noise(1, 4000, features: 2, keys: 6);

    private static readonly WorkerOptions Worker = new()
    {
        Topics = ["events"],
        Events = new EventOptions(),
        RebuildLimit = 0,
    };
    private static readonly FeatureLayout Layout = new(TestEvent.Features(2));
    private static readonly double[] UnbrokenScores = Unbroken();

    private readonly StateKeys _keys = new("group", new TopicPartition("events", 0));
    private readonly Dictionary<Message<byte[]?, byte[]?>, long> _offsets = [];
    private long _written;
    private Owner? _owner;

    public List<Message<byte[]?, byte[]?>> Topic { get; } = [];

    public long? Committed { get; private set; }

    /// <summary>By the last takeover.</summary>
    public int RecordsRead { get; private set; }

    public int LiveRecords => Latest().Count(record => record.Value is not null);

    public Owner TakeOver()
    {
        RecordsRead = 0;
        var saved = SavedState.Read(_keys, _written, into =>
        {
            foreach (var record in Topic.Where(record => OffsetOf(record) >= into.ReadFrom))
            {
                into.Add(OffsetOf(record), record.Key, record.Value);
                RecordsRead++;
            }
        });
        var takeover = Takeover.From(
            saved, _written++, new(Committed, 0, Events.Count), 1, Worker, Options, CancellationToken.None);
        Committed = takeover.Plan.AlertFrom;
        return _owner = new Owner(this, takeover);
    }

    public void Compact()
    {
        var live = Latest().Where(record => record.Value is not null).ToHashSet();
        Topic.RemoveAll(record => !live.Contains(record));
    }

    private static double[] Unbroken()
    {
        var keys = new KeyTable(Options, fillsMissing: false);
        return [.. Events.Select(each => Score(keys, each))];
    }

    private static double Score(KeyTable keys, TestEvent next)
    {
        keys.Admit(next.Key, Layout, next.Values, hasTime: true, out _)!.Window.Add(
            next.Values, 0, null, new ViewArena(), out var placed);
        return placed.Due == 0 ? double.NaN : new ArrivalScorer(Options.Scoring).Score(placed.View).Score;
    }

    /// <summary>One that a test has put in counts as the last.</summary>
    private long OffsetOf(Message<byte[]?, byte[]?> record) => _offsets.GetValueOrDefault(record, _written - 1);

    private IEnumerable<Message<byte[]?, byte[]?>> Latest() =>
        Topic.GroupBy(record => Encoding.UTF8.GetString(record.Key!)).Select(versions => versions.Last());

    /// <summary>Its writes and commits wait in a queue until the test lets them happen.</summary>
    internal sealed class Owner : IStateStore
    {
        private readonly StateWorld _world;
        private readonly StateLog _log;
        private readonly List<(Action Effect, TaskCompletionSource Done)> _pending = [];
        private Task _saving;
        private long _offset;

        public Owner(StateWorld world, Takeover takeover)
        {
            (_world, Takeover, _offset) = (world, takeover, takeover.Plan.ReadFrom);
            _log =
                new StateLog(this, world._keys, takeover.Opening, takeover.Chunks, takeover.Leftovers, chunkBytes: 200);
            _saving = SaveAsync(null);
        }

        public Takeover Takeover { get; }

        /// <summary>
        /// Lets one of its waiting calls happen, or else reads some events, checks their scores, and saves.
        /// </summary>
        public void Step(Random random)
        {
            // Without a context, continuations run inline, which keeps the schedule seeded.
            SynchronizationContext.SetSynchronizationContext(null);
            if (_pending.Count > 0)
            {
                var call = _pending[random.Next(_pending.Count)];
                _pending.Remove(call);
                call.Effect();
                call.Done.SetResult();
            }
            else if (_saving.IsCompleted)
            {
                _saving.GetAwaiter().GetResult();
                for (var end = Math.Min(Events.Count, _offset + random.Next(1, 20)); _offset < end; _offset++)
                {
                    Assert.Equal(UnbrokenScores[_offset], Score(Takeover.Keys, Events[(int)_offset]));
                }

                var checkpoint = Takeover.Keys.Journal!.Next();
                checkpoint.AddWindows(_ => true);
                checkpoint.AddRanks();
                _saving = SaveAsync(checkpoint);
            }
        }

        public async Task<long> WriteAsync(Message<byte[]?, byte[]?> record)
        {
            await Later(() =>
            {
                _world.Topic.Add(record);
                _world._offsets[record] = _world._written++;
            }).ConfigureAwait(false);
            return _world._offsets[record];
        }

        /// <summary>A former owner's commit never succeeds.</summary>
        public async Task CommitAsync(long offset, CancellationToken giveUp)
        {
            var owned = false;
            await Later(() =>
                _world.Committed = (owned = _world._owner == this) ? offset : _world.Committed).ConfigureAwait(false);
            await (owned ? Task.CompletedTask : new TaskCompletionSource().Task).ConfigureAwait(false);
        }

        private async Task SaveAsync(Core.Streaming.State.Checkpoint? checkpoint)
        {
            SynchronizationContext.SetSynchronizationContext(null);
            await _log.WriteAsync(checkpoint, _offset).ConfigureAwait(false);
            await _log.CommitAsync(CancellationToken.None).ConfigureAwait(false);
        }

        private Task Later(Action effect)
        {
            _pending.Add((effect, new TaskCompletionSource()));
            return _pending[^1].Done.Task;
        }
    }
}
