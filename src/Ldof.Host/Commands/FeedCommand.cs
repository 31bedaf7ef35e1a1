using Ldof.Core;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;
using Ldof.Kafka.Tools;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Commands;

internal static class FeedCommand
{
    private static readonly Setting<double> Rate =
        Setting.Number("rate", "N", "Rows a second [default: as fast as they go]");

    private static readonly Setting<bool> Loop =
        Setting.Switch("loop", "Start again at the end of the file, until stopped");

    private static readonly Setting Key = DetectionSettings.Of(nameof(DetectorOptions.KeyFields));

    private static readonly Setting Format = DetectionSettings.Of(nameof(DetectorOptions.Format));

    public static CommandSpec Spec { get; } = new("feed", "Send a file's rows to a topic", RunAsync)
    {
        TakesFile = true,
        Settings =
        [
            KafkaSettings.Topic, Key, Rate, Loop, .. KafkaSettings.ForClients, .. InputSettings.Dialect,
            Format, CommonSettings.LogLevel,
        ],
        OwnHelp =
        {
            [KafkaSettings.Topic] = "The topic to send to",
            [Format] = "Send the records of this format as they are [default: rows are sent as JSON]",
            [Key] = "The field to send as each record's key, which picks its partition [default: all go to the first]",
        },
        Examples =
        [
            "ldof feed samples/shuttle.csv --topic events",
            "ldof feed pumps.csv --topic pumps --key pump --rate 200 --loop",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var (log, loops) = (call.NewLog(), call.Settings.Get(Loop, false));
        var topic = call.Settings.Topics() is [var only]
            ? only
            : throw new UsageException("'ldof feed' sends to one --topic.");
        if (loops && call.File == "-")
        {
            throw new UsageException("Standard input can be read only once. Name a file, or leave --loop out.");
        }

        // A format's own key is that of one event, and a record may hold many.
        var options = call.Settings.ToOptions() with { KeyFields = call.Settings.List(Key), Compute = [] };
        using var progress = new ProgressLine(call.Terminal);
        using var feeder = new Feeder(call.Settings.ToKafkaClients(log), topic, call.Settings.Get(Rate, 0), log);
        try
        {
            do
            {
                using var file = await call.OpenFileAsync(
                    [options], stop, needsFeatures: false, quietly: feeder.Sent > 0);
                await feeder.FeedAsync(file, () => progress.Show("Sending", feeder.Sent, file.Progress), stop);
            }
            while (loops && feeder.Sent > 0);
        }
        catch (OperationCanceledException) when (loops)
        {
            // Being stopped is how a loop ends.
        }

        progress.Clear();
        await call.Terminal.Error.WriteLineAsync($"Sent {SummaryText.Count(feeder.Sent, "row")} to {topic}.");
        if (!loops && feeder.CountDropped() is > 0 and var dropped)
        {
            await call.Terminal.Error.WriteLineAsync(
                $"The broker has already deleted {dropped:N0} of them; 'ldof broker' keeps 5 MiB of each partition. "
                + "Start the worker first and feed at a --rate, or use 'ldof replay'.");
        }

        if (feeder.LeftOut > 0 || (feeder.Sent == 0 && !stop.IsCancellationRequested))
        {
            throw new LdofException(feeder.LeftOut > 0
                ? $"Left out {SummaryText.Count(feeder.LeftOut, "row")} too large for the topic. Raise its "
                    + "max.message.bytes."
                : $"{call.File} has no rows. Check that it is the right file.");
        }
    }
}
