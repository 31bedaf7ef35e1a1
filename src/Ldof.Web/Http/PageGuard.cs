using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Ldof.Web.Http;

internal enum PageAccess { Granted, ForeignHost, ForeignSite, NoTokenSet, WrongToken }

/// <summary>Decides who may see the page, which shows users' data, and who may change anything.</summary>
internal sealed class PageGuard(bool onLoopback, string? token)
{
    private const string Scheme = "Bearer ";

    public PageAccess Check(HttpRequest request, bool changes)
    {
        // Any web site can point a name of its own at 127.0.0.1, and its scripts may then read what answers there.
        if (onLoopback && !IsLoopback(request.Host.Host))
        {
            return PageAccess.ForeignHost;
        }

        // No other site can set the token's header, but a proxy that logs people in may add it to any request.
        if (changes && (!request.HasJsonContentType() || IsFromAnotherSite(request)))
        {
            return PageAccess.ForeignSite;
        }

        if (token is null)
        {
            return onLoopback && !changes ? PageAccess.Granted : PageAccess.NoTokenSet;
        }

        var header = request.Headers.Authorization.ToString();
        return header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(Digest(header[Scheme.Length..]), Digest(token))
            ? PageAccess.Granted
            : PageAccess.WrongToken;
    }

    private static bool IsFromAnotherSite(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin");

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    // Digests are all of one length, so comparing them does not give away the token's.
    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
