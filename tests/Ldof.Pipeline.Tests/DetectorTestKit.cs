using System.Text;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.TestKit.Xunit2;
using Ldof.Core;
using Ldof.Core.Engine;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.State;
using Ldof.Formats.Alerts;
using Ldof.Formats.Events;
using Ldof.Testing.Streams;
using Serilog.Core;

namespace Ldof.Pipeline.Tests;

/// <summary>Runs JSON records through the real graph and actors, in batches of random sizes.</summary>
public abstract class DetectorTestKit() : TestKit(Timeouts)
{
    /// <summary>Akka's own are a few seconds, which a busy machine can pass.</summary>
    private const string Timeouts = """
        akka.logger-startup-timeout = 2m
        akka.stream.materializer.subscription-timeout.timeout = 2m
        akka.test { single-expect-default = 2m, default-timeout = 2m, testkit.startup-timeout = 2m }
        """;

    public static TheoryData<string> AllModes => [.. Modes.All.Keys];

    /// <summary>Has the options read the fields of a <see cref="TestEvent"/>.</summary>
    private protected static DetectorOptions Reading(DetectorOptions options, int features) =>
        options with { Features = TestEvent.Features(features), KeyFields = ["key"], TimeField = "at" };

    private protected static PipelineSetup Setup(DetectorOptions options, int features, int threads = 2) =>
        Setup([Reading(options, features)], threads);

    private protected static PipelineSetup Setup(IReadOnlyList<DetectorOptions> detectors, int threads = 2) => new(
        [.. detectors.Select(options => new WatchedDetector(DetectorDefinition.ForStream(options)))],
        new TopicDecoderFactory(detectors, null).Create, Logger.None, threads);

    private protected static IEnumerable<RecordBatch<InputPartition>> BatchesOf(PipelineSetup setup, Run run)
    {
        var random = new Random(run.Seed);
        var starts =
            setup.Detectors.Select(each => new DetectorStart(run.State ?? Restorer.Empty(each.Definition)));
        var partition = new InputPartition("events", 0, setup, [.. starts]);
        for (var next = 0; next < run.Records.Count;)
        {
            var end = Math.Min(next + random.Next(1, run.LargestBatch + 1), run.Records.Count);
            var marks = run.State is not null && (end == run.Records.Count || random.Next(3) == 0);
            var batch = new RecordBatch<InputPartition>(partition, end - next)
            {
                IsMarker = marks,
            };
            for (; next < end; next++)
            {
                batch.Add(new RawRecord(run.FirstOffset + next, Encoding.UTF8.GetBytes(run.Records[next])));
            }

            yield return batch;
        }
    }

    private protected static Flow<RecordBatch<InputPartition>, DetectedBatch<InputPartition>, Akka.NotUsed> Graph(
        PipelineSetup setup) => new PipelineGraph<InputPartition>(setup, CancellationToken.None).Create();

    private protected static List<Checkpoint> Needed(List<Checkpoint> log) =>
        log.FindAll(checkpoint => checkpoint.Number >= log[^1].OldestNeeded);

    private protected static PartitionState Restore(List<Checkpoint> log, DetectorOptions options)
    {
        var restorer = new Restorer(DetectorDefinition.ForStream(options));
        log.ForEach(checkpoint =>
            restorer.Apply(checkpoint.Number, Checkpoint.Format, new StateReader([.. checkpoint.Pages])));
        return restorer.Finish();
    }

    private protected Task<Outcome> DetectAsync(IReadOnlyList<TestEvent> events, DetectorOptions options) =>
        DetectAsync(Setup(options, events[0].Values.Length), new Run(events));

    private protected async Task<Outcome> DetectAsync(PipelineSetup setup, Run run)
    {
        var outcome = new Outcome();
        await Source.From(BatchesOf(setup, run))
            .Via(Graph(setup))
            .RunForeach(outcome.Add, Sys.Materializer())
            .WaitAsync(TimeSpan.FromMinutes(2));
        return outcome;
    }

    /// <summary>The alerts of a run that now and then stops, and goes on from its checkpoints.</summary>
    private protected async Task<List<string>> RestoringOftenAsync(
        DetectorOptions options, List<string> records, Random random)
    {
        List<string> alerts = [];
        List<Checkpoint> log = [];
        for (var from = 0; from < records.Count;)
        {
            var part = records.GetRange(from, Math.Min(random.Next(1, 300), records.Count - from));
            var run = new Run(part) { FirstOffset = from, Seed = from, State = Restore(log, options) };
            var outcome = await DetectAsync(Setup([options], threads: random.Next(1, 4)), run);
            alerts.AddRange(outcome.Json);
            log = Needed([.. log, .. outcome.Checkpoints]);
            from += part.Count;
        }

        return alerts;
    }

    private protected sealed record Run(IReadOnlyList<string> Records)
    {
        public Run(IEnumerable<TestEvent> events)
            : this([.. events.Select(each => each.ToJson())])
        {
        }

        public int Seed { get; init; }

        public int LargestBatch { get; init; } = 60;

        public long FirstOffset { get; init; }

        /// <summary>With one, about every third batch carries a checkpoint, and so does the last.</summary>
        public PartitionState? State { get; init; }
    }

    /// <summary>The alerts of all detectors, and the rest of the first.</summary>
    private protected sealed class Outcome
    {
        public List<Alert> Alerts { get; } = [];

        /// <summary>One for each valid event.</summary>
        public List<double> Scores { get; } = [];

        /// <summary>The scores that went on to be ranked.</summary>
        public List<double> Candidates { get; } = [];

        public List<Checkpoint> Checkpoints { get; } = [];

        public List<long> Offsets => Alerts.ConvertAll(alert => alert.Source.Position);

        public List<string> Json => Alerts.ConvertAll(alert => Encoding.UTF8.GetString(AlertJson.ToBytes(alert)));

        public void Add(DetectedBatch<InputPartition> batch)
        {
            var first = batch.Detectors[0].Scores;
            Alerts.AddRange(batch.Findings.Select(each => each.Finding.Alert));
            Scores.AddRange(first.ByPoint);
            Candidates.AddRange(first.Candidates.Select(candidate => candidate.Score));
            Checkpoints.AddRange(batch.Detectors[0].Checkpoint is { } checkpoint ? [checkpoint] : []);
            batch.Dispose();
        }
    }
}
