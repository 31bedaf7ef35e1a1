using Confluent.Kafka;
using Ldof.Pipeline;
using Ldof.Pipeline.Watching;

namespace Ldof.Kafka.Clients;

/// <summary>
/// Keeps asking about the input topics, because a consumer meets a dead broker or a missing topic with silence.
/// </summary>
/// <param name="flag">The option that names the topics.</param>
internal sealed class ClusterCheck(
    KafkaClients clients, IAdminClient admin, IReadOnlyList<string> topics, string flag = "--topic")
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    private readonly Outage _brokers = clients.Outages.Of("Kafka");
    private readonly Outage _input = clients.Outages.Of("the input");

    public static string Unreachable(KafkaClients clients) =>
        $"cannot reach a broker at {clients.Properties.BootstrapServers} ({clients.LastError ?? "no answer"}). "
        + "Check --bootstrap-servers and the security properties; 'ldof broker' starts one for local tries";

    /// <summary>Ends, without an exception, when told to stop.</summary>
    public Task WatchAsync(CancellationToken stop) => OwnThread.Run(() =>
    {
        do
        {
            Check();
        }
        while (!stop.WaitHandle.WaitOne(Interval));
    });

    private void Check()
    {
        try
        {
            var problem = topics.Select(topic => admin.GetMetadata(topic, Interval).Topics[0])
                .FirstOrDefault(topic => topic.Error.IsError);
            _brokers.End();
            if (problem is null)
            {
                _input.End();
            }
            else
            {
                _input.Report(problem.Error.Code == ErrorCode.UnknownTopicOrPart
                    ? $"topic {problem.Topic} does not exist. Create it, or check {flag}"
                    : $"topic {problem.Topic} cannot be read ({problem.Error.Reason}). Check {flag} and your rights");
            }
        }
        catch (KafkaException)
        {
            _brokers.Report(Unreachable(clients));
        }
    }
}
