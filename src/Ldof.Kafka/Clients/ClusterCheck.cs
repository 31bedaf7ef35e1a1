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

    /// <summary>Whether the brokers or a topic are missing, so that there is no other cause to look for.</summary>
    public bool HasFault => (_brokers.Description ?? _input.Description) is not null;

    public static string Unreachable(KafkaClients clients) => clients.LastError switch
    {
        { Code: ErrorCode.Local_Authentication } refused =>
            $"a broker at {clients.Properties.BootstrapServers} refuses the login ({refused.Reason}). "
            + "Check the SASL mechanism, user name and password",
        var error =>
            $"cannot reach a broker at {clients.Properties.BootstrapServers} ({error?.Reason ?? "no answer"}). "
            + "Check --bootstrap-servers and the security properties; 'ldof broker' starts one for local tries",
    };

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
                    ? $"topic {problem.Topic} does not exist yet. If this lasts, create it or check {flag}"
                    : $"topic {problem.Topic} cannot be read ({problem.Error.Reason}). Check {flag} and your rights");
            }
        }
        catch (KafkaException)
        {
            _brokers.Report(Unreachable(clients));
        }
    }
}
