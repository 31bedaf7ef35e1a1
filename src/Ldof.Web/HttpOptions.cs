using System.Globalization;
using System.Net;
using Ldof.Core;

namespace Ldof.Web;

/// <summary>Where a process serves its page, probes and metrics, and the token that opens the page.</summary>
internal sealed record HttpOptions(string Host, int Port, string? Token)
{
    /// <summary>Whether any free port will do if this one is taken, since nobody has asked for it.</summary>
    public bool MayMove { get; init; }

    /// <summary>How many series a worker offers to Prometheus; 0 for none.</summary>
    public int MostSeries { get; init; }

    /// <summary>Reads the values of --http and --http-token. Null stands for no server.</summary>
    public static HttpOptions? Parse(string http, string? token)
    {
        http = http.Trim();
        if (http.Equals("off", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var colon = http.LastIndexOf(':');
        if (colon < 0
            || ParseHost(http[..colon]) is not { } host
            || !ushort.TryParse(http[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var port))
        {
            throw new UsageException(
                $"--http takes HOST:PORT or off, not '{http}'. " +
                "Use 127.0.0.1:8080 for this machine alone, or 0.0.0.0:8080 for every interface.");
        }

        return new HttpOptions(host, port, ParseToken(token));
    }

    /// <summary>Leaves the token out, so that it cannot reach a log.</summary>
    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    private static string? ParseHost(string host) => Uri.CheckHostName(host) switch
    {
        UriHostNameType.IPv6 when host is ['[', .. var address, ']'] => address,
        UriHostNameType.IPv4 => host,

        // A mistyped address such as 127.0.0.256 is also a well-formed name.
        UriHostNameType.Dns when host.Any(char.IsLetter) && !IPAddress.TryParse(host, out _) => host,
        _ => null,
    };

    private static string? ParseToken(string? token)
    {
        // A secret made from a file often ends in a line break.
        token = token?.Trim();
        if (string.IsNullOrEmpty(token))
        {
            return null;
        }

        return token.All(character => character is >= ' ' and <= '~')
            ? token
            : throw new UsageException(
                "--http-token travels in an HTTP header, so it may hold only ASCII letters, digits and punctuation.");
    }
}
