using System.Threading.Channels;
using Akka.Streams.Dsl;
using Ldof.Core.Engine;
using Ldof.Formats.Files;

namespace Ldof.Pipeline;

/// <summary>Runs a file through the pipeline as one partition.</summary>
internal static class FileReplay
{
    /// <param name="output">Gets each finished batch in order, valid only during the call.</param>
    public static async Task RunAsync(
        EventFile file, PipelineSetup setup, Action<DetectedBatch<InputPartition>> output, CancellationToken cancel)
    {
        var inbox = PipelineSystem.NewInbox<InputPartition>();
        var starts = setup.Detectors.Select(detector => new DetectorStart(Restorer.Empty(detector.Definition)));
        var partition = new InputPartition(file.Name, number: null, setup, [.. starts]);
        var reading = OwnThread.Run(() => Read(file, partition, setup.BatchSize, inbox.Writer));
        var sink = Sink.ForEach<DetectedBatch<InputPartition>>(batch =>
        {
            output(batch);
            batch.Dispose();
        });

        try
        {
            await PipelineSystem.RunAsync(setup, ChannelSource.FromReader(inbox.Reader), sink, cancel);
        }
        finally
        {
            inbox.Writer.TryComplete();
        }

        // A file that breaks off fails only now, after the alerts of the rows before the break.
        await reading;
    }

    private static void Read(
        EventFile file, InputPartition partition, BatchSizer size, ChannelWriter<RecordBatch<InputPartition>> inbox)
    {
        try
        {
            var hasMore = true;
            while (hasMore && inbox.WaitToWriteAsync().AsTask().Result)
            {
                var batch = new RecordBatch<InputPartition>(partition, size.Next);
                try
                {
                    hasMore = Fill(batch, file);
                }
                finally
                {
                    if (!batch.Records.IsEmpty)
                    {
                        inbox.TryWrite(batch);
                    }
                }
            }
        }
        finally
        {
            inbox.TryComplete();
        }
    }

    /// <summary>False at the end of the file. A pipe is read only once, as a second read might wait.</summary>
    private static bool Fill(RecordBatch<InputPartition> batch, EventFile file)
    {
        do
        {
            var count = file.Read(batch.Room);
            if (count == 0)
            {
                return false;
            }

            batch.Advance(count);
        }
        while (file.Progress is not null && !batch.IsFull);

        return true;
    }
}
