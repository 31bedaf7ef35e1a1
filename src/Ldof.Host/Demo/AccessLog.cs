using System.Globalization;
using System.Text.Json;

namespace Ldof.Host.Demo;

/// <summary>
/// A made-up shop's access log, in the Elastic Common Schema. In every six hours, one service fails for a few minutes,
/// and later a new client tries paths that nobody else asks for.
/// </summary>
internal sealed class AccessLog(int seed)
{
    public const int HoursInRound = 6;
    public const string FailingService = "checkout";
    public const string Scanner = "203.0.113.66";

    private const double RequestsPerSecond = 2;
    private const int Clients = 200;

    private static readonly string[] Services = ["catalog", "search", FailingService];

    private readonly Random _random = new(seed);
    private DateTime _time = Start;

    public static DateTime Start => new(2026, 3, 9, 8, 0, 0, DateTimeKind.Utc);

    /// <summary>From the start of a round.</summary>
    public static (TimeSpan From, TimeSpan To) Failure => (new(4, 10, 0), new(4, 18, 0));

    public static (TimeSpan From, TimeSpan To) Scan => (new(5, 0, 0), new(5, 10, 0));

    /// <summary>One line of JSON for each request.</summary>
    public IEnumerable<string> NextHour()
    {
        for (var hour = _time.Hour; _time.Hour == hour; _time = _time.AddSeconds(Exponential() / RequestsPerSecond))
        {
            yield return Request();
        }
    }

    private string Request()
    {
        var service = Services[_random.Next(Services.Length)];
        var client = $"198.51.100.{1 + _random.Next(Clients)}";
        var path = _random.Next(10) == 0 ? "/health" : $"/{service}/{_random.Next(4)}";
        var errorShare = service == FailingService && IsDuring(Failure) ? 0.4 : 0.01;
        var status = _random.NextDouble() < errorShare ? 503 : 200;
        if (IsDuring(Scan) && _random.Next(20) == 0)
        {
            client = Scanner;
            path = $"/admin/{_random.Next(100_000)}";
            status = 404;
        }

        var nanoseconds = (long)(1e6 * (20 + (15 * (Exponential() + Exponential()))));
        return JsonSerializer.Serialize(new Dictionary<string, object>
        {
            ["@timestamp"] = _time.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture),
            ["service"] = new { name = service },
            ["source"] = new { ip = client },
            ["url"] = new { path },
            ["http"] = new { response = new { status_code = status } },
            ["event"] = new { duration = nanoseconds },
        });
    }

    private bool IsDuring((TimeSpan From, TimeSpan To) span)
    {
        var intoRound = TimeSpan.FromTicks((_time - Start).Ticks % TimeSpan.FromHours(HoursInRound).Ticks);
        return intoRound >= span.From && intoRound < span.To;
    }

    private double Exponential() => -Math.Log(1 - _random.NextDouble());
}
