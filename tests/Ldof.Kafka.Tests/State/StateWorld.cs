using System.Text;
using Confluent.Kafka;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Kafka.State;
using Ldof.Testing.Streams;

namespace Ldof.Kafka.Tests.State;

/// <summary>
/// A state topic and a group's offset as plain lists, so that a test can stop an owner between any two records, and
/// compact at that very moment. No real broker can be steered so finely.
/// </summary>
internal sealed class StateWorld(int detectors = 1)
{
    private static readonly DetectorOptions Options = new() { K = 3, Window = CountOrDuration.Events(12), MaxKeys = 4 };

    private static readonly DetectorDefinition[] Detectors =
        [DetectorDefinition.ForStream(Options), DetectorDefinition.ForStream(Options with { Name = "b", Smooth = 2 })];

    public static readonly List<TestEvent> Events = TestEvent.Noise(1, 4000, features: 2, keys: 6);

    private static readonly WorkerOptions Worker = new()
    {
        Routes = [new(["events"])],
        RebuildLimit = 0,
    };
    private static readonly FeatureLayout Layout = new(TestEvent.Features(2));

    private static readonly List<double[]> UnbrokenScores =
        [.. Detectors.Select(detector => new Stages(Restorer.Empty(detector)).Score(Events).Scores)];

    private readonly StateKeys[] _keys =
        [.. Detectors[..detectors].Select(each => new StateKeys("group", new TopicPartition("events", 0), each.Name))];

    private readonly Dictionary<Message<byte[]?, byte[]?>, long> _offsets = [];
    private long _written;
    private Owner? _owner;

    public List<Message<byte[]?, byte[]?>> Topic { get; } = [];

    public long? Committed { get; private set; }

    /// <summary>By the last takeover.</summary>
    public int RecordsRead { get; private set; }

    public List<string> LiveKeys =>
        [.. Latest().Where(record => record.Value is not null).Select(record => Encoding.UTF8.GetString(record.Key!))];

    public Owner TakeOver()
    {
        RecordsRead = 0;
        var saved = SavedState.Read(_keys, _written, Read, straySearchBytes: 12_000);
        var facts = new PartitionFacts(_written++, new(Committed, 0, Events.Count), 1, Worker);
        var takeovers = Takeover.OfAll(Detectors[..detectors], saved, facts, CancellationToken.None);
        Committed = Takeover.FirstAlertFrom(takeovers);
        return _owner = new Owner(this, takeovers);
    }

    public void PutFirst(List<Message<byte[]?, byte[]?>> records)
    {
        Topic.InsertRange(0, records);
        records.ForEach(record => _offsets[record] = 0);
    }

    public void Compact()
    {
        var live = Latest().Where(record => record.Value is not null).ToHashSet();
        Topic.RemoveAll(record => !live.Contains(record));
    }

    private IEnumerable<(long, byte[]?, byte[]?)> Read(long from)
    {
        foreach (var record in Topic.Where(record => OffsetOf(record) >= from))
        {
            RecordsRead++;
            yield return (OffsetOf(record), record.Key, record.Value);
        }
    }

    /// <summary>One that a test has put in counts as the last.</summary>
    private long OffsetOf(Message<byte[]?, byte[]?> record) => _offsets.GetValueOrDefault(record, _written - 1);

    private IEnumerable<Message<byte[]?, byte[]?>> Latest() =>
        Topic.GroupBy(record => Encoding.UTF8.GetString(record.Key!)).Select(versions => versions.Last());

    private sealed class Stages(PartitionState state)
    {
        private readonly InlineStages _stages = new(state.Detector);
        private readonly BatchContext _context =
            new(new("events", 0, state, new Counters())) { WantsCheckpoint = true };

        public (double[] Scores, Checkpoint? Checkpoint) Score(List<TestEvent> events)
        {
            var batch = new Observations(_context, events.Count);
            foreach (var each in events)
            {
                each.Values.CopyTo(batch.Reserve(Layout.Count));
                batch.Add(default, Layout, each.Key);
            }

            using var decisions = _stages.Run(batch);
            return (decisions.Scores.ByPoint.ToArray(), decisions.Checkpoint);
        }
    }

    /// <summary>Its writes and commits wait in a queue until the test lets them happen.</summary>
    internal sealed class Owner : IStateStore
    {
        private readonly StateWorld _world;
        private readonly StateLog _log;
        private readonly List<Stages> _stages;
        private readonly List<(Action Effect, TaskCompletionSource Done)> _pending = [];
        private Task _saving;
        private long _offset;

        public Owner(StateWorld world, List<Takeover> takeovers)
        {
            _world = world;
            Takeovers = takeovers;
            _offset = takeovers.Min(each => each.Plan.ReadFrom);
            _log = new StateLog(this, takeovers, chunkBytes: 200);
            _stages = takeovers.ConvertAll(each => new Stages(each.State));
            _saving = SaveAsync(checkpoints: null, _offset);
        }

        public List<Takeover> Takeovers { get; }

        public Takeover Takeover => Takeovers[0];

        public void FinishSaving(Random random)
        {
            while (_pending.Count > 0)
            {
                Step(random);
            }
        }

        public void Step(Random random, int times)
        {
            for (var step = 0; step < times; step++)
            {
                Step(random);
            }
        }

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
                var end = Math.Min(Events.Count, _offset + random.Next(1, 20));
                var checkpoints = Takeovers.Select((each, i) => Read(i, Math.Max(_offset, each.Plan.ReadFrom), end));
                _saving = SaveAsync([.. checkpoints], end);
                _offset = end;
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

        /// <summary>Null if the detector's saved state is further on, as after a crash between two manifests.</summary>
        private Checkpoint? Read(int detector, long from, long end)
        {
            if (from > end)
            {
                return null;
            }

            var (scores, checkpoint) = _stages[detector].Score(Events[(int)from..(int)end]);
            Assert.Equal(UnbrokenScores[detector][(int)from..(int)end], scores);
            return checkpoint;
        }

        private async Task SaveAsync(Checkpoint?[]? checkpoints, long offset)
        {
            SynchronizationContext.SetSynchronizationContext(null);
            var writing = checkpoints is null ? _log.WriteOpeningAsync() : _log.WriteAsync(checkpoints, offset);
            await writing.ConfigureAwait(false);
            await _log.CommitAsync(CancellationToken.None).ConfigureAwait(false);
        }

        private Task Later(Action effect)
        {
            _pending.Add((effect, new TaskCompletionSource()));
            return _pending[^1].Done.Task;
        }
    }
}
