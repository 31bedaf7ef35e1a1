using System.Globalization;

namespace Ldof.Testing.Kafka.Trials;

/// <summary>
/// One partition's seeded records: busy, rare and one-off keys, spikes, wrong clocks, gaps and garbage.
/// </summary>
internal sealed class EventMaker(int seed)
{
    public const string Garbage = "garbage";

    private readonly Random _random = new(seed);
    private DateTime _time = new(2026, 3, 9, 10, 0, 0, DateTimeKind.Utc);
    private int _made;

    public static string[] Flags => ["--features", "a,b,c", "--key", "key", "--time", "at", "--k", "8"];

    /// <summary>Each time is later than the one before, so the records have one order however they are dealt.</summary>
    public bool IsInOrder { get; init; }

    /// <summary>Adds the field <c>wave</c>, which all keys follow, but for one that now and then stays at 0.</summary>
    public bool HasWave { get; init; }

    /// <summary>Hours of one steady key, a day on, by when every other key has stopped.</summary>
    public static IEnumerable<string> Aftermath => Enumerable.Range(0, 180).Select(minute =>
        $$"""{"key":"last","at":"{{new DateTime(2026, 3, 10, 10, 0, 0).AddMinutes(minute):s}}Z","a":0,"b":0,"c":0}""");

    public IEnumerable<string> Take(int count) => [.. Enumerable.Range(0, count).Select(_ => Next())];

    public string Next()
    {
        _made++;
        _time = _time.AddSeconds(_random.Next(3) + (IsInOrder ? 1 : 0));
        var key = _random.Next(25) == 0 ? $"once-{_made}" : $"pump-{Math.Min(_random.Next(6), _random.Next(6))}";
        var at = _random.Next(300) == 0 && !IsInOrder ? _time.AddYears(_random.Next(-40, 3)) : _time;
        var spread = _random.Next(50) == 0 ? 40 : 1;
        var third = _random.Next(100) switch
        {
            0 => $",\"c\":\"{Garbage} {seed} {_made}\"",
            1 => $",\"note\":\"{Garbage} {seed} {_made}\"",
            _ => $",\"c\":{_random.Next(4)}",
        };
        var parts = $"\"parts\":[{string.Join(',', Enumerable.Range(1, _made % 3))}]";
        var height = key == "pump-1" && _made % 1500 > 1100 ? 0 : (int)(100 * Math.Sin(_made / 100.0));
        var wave = HasWave ? string.Create(CultureInfo.InvariantCulture, $"\"wave\":{height},") : "";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{{{wave}{parts},\"key\":\"{key}\",\"at\":\"{at:s}Z\","
            + $"\"a\":{Noise(spread):0.###},\"b\":{Noise(1):0.###}{third}}}");
    }

    private double Noise(int spread) =>
        spread * (_random.NextDouble() + _random.NextDouble() + _random.NextDouble() - 1.5);
}
