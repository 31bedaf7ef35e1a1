using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text;
using Ldof.Core;

namespace Ldof.Host.Notifying;

internal enum PostOutcome
{
    Accepted,

    /// <summary>The receiver finds fault with the message, which it may do with every message.</summary>
    Refused,

    /// <summary>The fault may be the message's, or that of the address, the rights or the receiver.</summary>
    Failed,

    /// <summary>The receiver is away or busy.</summary>
    Unavailable,
}

/// <param name="Cause">Holds no secret.</param>
internal sealed record PostResult(PostOutcome Outcome, string Cause = "", TimeSpan? RetryAfter = null);

/// <summary>
/// An address to post JSON to. Its path, query and password may be secrets, so only its host is ever shown.
/// </summary>
internal sealed class HttpTarget : IDisposable
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(15);

    private readonly HttpClient _client;
    private readonly Uri _url;
    private (DateTime Said, long At)? _clock;

    /// <param name="route">Added to the address, unless it ends in that already.</param>
    public HttpTarget(string flag, string url, string route = "")
    {
        if (!Uri.TryCreate(url.Trim(), UriKind.Absolute, out var given) || given.Scheme is not ("http" or "https"))
        {
            throw new UsageException($"{flag} must be a URL that starts with http:// or https://.");
        }

        var address = new UriBuilder(given) { UserName = "", Password = "" };
        if (!address.Path.EndsWith(route, StringComparison.Ordinal))
        {
            address.Path = address.Path.TrimEnd('/') + route;
        }

        _url = address.Uri;

        // A redirect would turn the post into a get, which succeeds and delivers nothing.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !given.IsLoopback,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        };
        _client = new HttpClient(handler) { Timeout = RequestTimeout };
        if (given.UserInfo.Length > 0)
        {
            var credentials = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(given.UserInfo));
            _client.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(credentials));
        }
    }

    public string Host => _url.Authority;

    /// <summary>The time by the receiver's own clock, and never ahead of it. Ours until it has answered.</summary>
    public DateTime Now => _clock is var (said, at) ? said + Stopwatch.GetElapsedTime(at) : DateTime.UtcNow;

    public PostResult Post(byte[] json)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, _url) { Content = new ByteArrayContent(json) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        try
        {
            using var response = _client.Send(request, HttpCompletionOption.ResponseHeadersRead);
            if (response is { IsSuccessStatusCode: true, Headers.Date: { } date })
            {
                _clock = (date.UtcDateTime, Stopwatch.GetTimestamp());
            }

            var retryAfter = response.Headers.RetryAfter;
            var wait = retryAfter?.Delta ?? retryAfter?.Date - DateTimeOffset.UtcNow;
            return new(Judge(response), $"it answers {(int)response.StatusCode} ({response.StatusCode})", wait);
        }
        catch (HttpRequestException failed)
        {
            // Its message may quote a proxy's address or the reply.
            var cause = failed.InnerException is SocketException socket
                ? socket.Message
                : failed.HttpRequestError.ToString();
            return new(PostOutcome.Unavailable, $"it cannot be reached ({cause})");
        }
        catch (TaskCanceledException)
        {
            return new(PostOutcome.Unavailable, $"it has not answered within {RequestTimeout.TotalSeconds} s");
        }
    }

    public void Dispose() => _client.Dispose();

    private static PostOutcome Judge(HttpResponseMessage response) => response.StatusCode switch
    {
        _ when response.IsSuccessStatusCode => PostOutcome.Accepted,
        HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge or HttpStatusCode.UnprocessableEntity =>
            PostOutcome.Refused,
        HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or HttpStatusCode.BadGateway
            or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout => PostOutcome.Unavailable,
        _ => response.Headers.RetryAfter is null ? PostOutcome.Failed : PostOutcome.Unavailable,
    };
}
