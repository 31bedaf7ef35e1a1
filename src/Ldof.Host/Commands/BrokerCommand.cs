using System.Net;
using System.Net.Sockets;
using Ldof.Core;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka.Embedded;

namespace Ldof.Host.Commands;

internal static class BrokerCommand
{
    private static readonly Setting<int> Port =
        Setting.Whole("port", 0, IPEndPoint.MaxPort, "The port on 127.0.0.1, or 0 for any [default: "
            + $"{KafkaSettings.LocalPort} if it is free]");

    public static CommandSpec Spec { get; } = new(
        "broker", "Run the embedded Kafka broker, for local tries, and print its address", RunAsync)
    {
        Settings = [Port],
        Examples = ["ldof broker", "ldof broker --port 19092"],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var port = call.Settings.Get(Port, KafkaSettings.LocalPort);
        using var broker = new EmbeddedBroker();
        using var relay = port == 0 ? null : TryRelay(port, broker);
        if (relay is null && port != 0 && call.Settings.Has(Port))
        {
            throw new LdofException(
                $"Port {port} is taken, or not open to this user. Choose another --port, or 0 for any.");
        }

        var address = relay is null ? broker.BootstrapServers : $"{IPAddress.Loopback}:{port}";
        call.Terminal.Print($"{address}\n");
        var flag = relay is not null && port == KafkaSettings.LocalPort
            ? ""
            : $" Give other commands --bootstrap-servers {address}.";
        await call.Terminal.Error.WriteLineAsync(
            $"The broker is up, until Ctrl+C.{flag} It keeps the last 5 MiB of each partition, in memory.");
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static PortRelay? TryRelay(int port, EmbeddedBroker broker)
    {
        try
        {
            return new PortRelay(port, IPEndPoint.Parse(broker.BootstrapServers));
        }
        catch (SocketException)
        {
            return null;
        }
    }
}
