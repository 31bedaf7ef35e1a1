using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka;
using Ldof.Kafka.Tools;

namespace Ldof.Host.Commands;

internal static class TailCommand
{
    private static readonly Setting<bool> NoFollow = Setting.Switch("no-follow", "End at the end of the topic");

    public static CommandSpec Spec { get; } = new("tail", "Print the alert topic, and go on as alerts arrive", RunAsync)
    {
        Settings =
        [
            .. KafkaSettings.ForClients, KafkaSettings.AlertTopic, KafkaSettings.From, NoFollow, OutputSettings.Output,
            CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof tail",
            "ldof tail --bootstrap-servers kafka:9092 --from latest",
            "ldof tail --no-follow --output csv > alerts.csv",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var (log, results) = (call.NewLog(), call.NewResultWriter());
        var topic = call.Settings.Get(KafkaSettings.AlertTopic, WorkerOptions.DefaultAlertTopic);
        var follower = new AlertFollower(call.Settings.ToKafkaClients(log), topic, log)
        {
            FromLatest = call.Settings.StartsAtLatest(),
            Follows = !call.Settings.Get(NoFollow, false),
        };
        await follower.ReadAsync(results.Write, results.Flush, stop);
        results.End();
    }
}
