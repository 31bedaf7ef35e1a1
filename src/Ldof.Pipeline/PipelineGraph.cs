using System.Collections.Immutable;
using Akka;
using Akka.Streams;
using Akka.Streams.Dsl;
using Ldof.Actors.Stages;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Pipeline.Watching;

namespace Ldof.Pipeline;

/// <summary>The way from records to alerts: one decoding, a branch for each detector, and one report.</summary>
internal sealed class PipelineGraph<TPartition>(PipelineSetup setup, CancellationToken cancel)
    where TPartition : InputPartition
{
    private readonly Reporter<TPartition> _reporter = new(setup);

    public Flow<RecordBatch<TPartition>, DetectedBatch<TPartition>, NotUsed> Create() =>
        Entrance()
            .SelectAsync(setup.Threads, DecodeAsync)
            .Via(Detectors())
            .SelectAsync(1, batch => _reporter.ReportAsync(batch, cancel));

    private Flow<RecordBatch<TPartition>, RecordBatch<TPartition>, NotUsed> Entrance()
    {
        var batches = Flow.Create<RecordBatch<TPartition>>();
        var gate = new UnnestingGate();
        return setup.Unnests ? batches.SelectAsync(1, batch => gate.EnterAsync(batch, cancel)) : batches;
    }

    private IGraph<FlowShape<Decoded, DetectedBatch<TPartition>>, NotUsed> Detectors() => GraphDsl.Create(graph =>
    {
        var count = setup.Detectors.Count;
        var split = graph.Add(new Broadcast<Decoded>(count + 1, eagerCancel: true));
        var gather = graph.Add(new ZipN<Decisions>(count));
        var join = graph.Add(ZipWith.Apply(
            (Decoded decoded, IImmutableList<Decisions> decisions) =>
                new DetectedBatch<TPartition>(decoded.Batch, decisions)));
        foreach (var (i, detector) in setup.Detectors.Index())
        {
            var stages = DetectorStages.Create(new StageSetup(detector.Definition, setup.Threads, setup.Stalls));
            var splitKeys = new SplitKeyCheck(detector.Definition, setup.Log);
            var branch = Flow.Create<Decoded>().Select(decoded => splitKeys.Look(decoded.Detectors[i])).Via(stages);
            graph.From(split.Out(i)).Via(branch).To(gather.In(i));
        }

        var alongside = Flow.Create<Decoded>()
            .Buffer(DetectorStages.MostBatches(setup.Threads), OverflowStrategy.Backpressure);
        graph.From(split.Out(count)).Via(alongside).To(join.In0);
        graph.From(gather.Out).To(join.In1);
        return new FlowShape<Decoded, DetectedBatch<TPartition>>(split.In, join.Out);
    });

    private async Task<Decoded> DecodeAsync(RecordBatch<TPartition> batch)
    {
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var detectors = new Observations[setup.Detectors.Count];
        var readers = new Observations?[detectors.Length];
        for (var i = 0; i < detectors.Length; i++)
        {
            var context = batch.Partition.ContextAt(i, batch.Start) with { WantsBands = setup.Detectors[i].WantsBands };

            // While a detector is muted, what it has saved is further on than its windows.
            var saves = batch.IsMarker && !context.IsMuted;
            context = context with { WantsCheckpoint = saves, IsLast = batch.IsLast, IdleFor = batch.IdleFor };
            var reads = batch.Partition.IsReadBy(i, batch.Start);
            detectors[i] = new Observations(context, reads ? batch.Records.Length : 0);
            readers[i] = reads ? detectors[i] : null;
        }

        await setup.Decoders.ForEachAsync(
            batch.Records.Length, (decoder, i) => decoder.Decode(batch.Records[i], readers), cancel);
        batch.Events = detectors.Max(read => read.Events.Length);
        return new Decoded(batch, detectors);
    }

    private sealed record Decoded(RecordBatch<TPartition> Batch, Observations[] Detectors);
}
