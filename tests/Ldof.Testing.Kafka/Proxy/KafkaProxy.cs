using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Ldof.Testing.Kafka.Proxy;

/// <summary>
/// Stands on loopback before brokers, to give the answers that they cannot and to break one client's network.
/// </summary>
internal sealed class KafkaProxy : IDisposable
{
    private readonly ConcurrentDictionary<string, Link> _links = [];
    private readonly List<TcpListener> _listeners = [];

    /// <summary>The body of a reply that the broker is not asked for; null to pass the request on.</summary>
    public Func<Request, byte[]?> Answer { get; set; } = _ => null;

    /// <summary>Turns the body of the broker's reply into the one that the client gets.</summary>
    public Func<Request, byte[], byte[]> Rewrite { get; set; } = (_, body) => body;

    /// <summary>The network of all clients with this <c>client.id</c>.</summary>
    public Link LinkOf(string client) => _links.GetOrAdd(client, _ => new Link());

    /// <summary>Returns the port that now leads to the broker.</summary>
    public int Front(string broker)
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        _listeners.Add(listener);
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeAsync(await listener.AcceptTcpClientAsync(), IPEndPoint.Parse(broker));
            }
        });
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public void Dispose() => _listeners.ForEach(listener => listener.Dispose());

    /// <summary>Ends, closing both sides, when either side does.</summary>
    private async Task ServeAsync(TcpClient accepted, IPEndPoint broker)
    {
        using var client = accepted;
        using var upstream = new TcpClient { NoDelay = client.NoDelay = true };
        await upstream.ConnectAsync(broker);
        var (near, far) = (client.GetStream(), upstream.GetStream());
        var openedAt = TimeProvider.System.GetTimestamp();
        var asked = new ConcurrentDictionary<int, Request>();
        await Task.WhenAny(PassRequestsAsync(), PassRepliesAsync());

        async Task PassRequestsAsync()
        {
            while (true)
            {
                var frame = await Frames.ReadAsync(near);
                var request = Request.Parse(frame);
                await LinkOf(request.Client).CrossAsync();
                asked[request.Id] = request;
                await (Answer(request) is { } body ? ReplyAsync(request.Id, _ => body) : Frames.WriteAsync(far, frame));
            }
        }

        async Task PassRepliesAsync()
        {
            while (true)
            {
                var frame = await Frames.ReadAsync(far);
                await ReplyAsync(new Fields(frame).Int32(), request => Rewrite(request, frame[4..]));
            }
        }

        async Task ReplyAsync(int id, Func<Request, byte[]> body)
        {
            if (asked.TryRemove(id, out var request) && LinkOf(request.Client) is var link && !link.IsDeaf(openedAt))
            {
                await link.CrossAsync();
                await Frames.WriteAsync(near, [.. Frames.Number(id, 4), .. body(request)]);
            }
        }
    }
}
