using System.Text.Json;
using System.Text.Json.Nodes;
using Ldof.Host.Demo;
using Ldof.Testing.Streams;

namespace Ldof.Host.Tests.Recipes;

/// <param name="Key">A part of the key that must alert.</param>
internal sealed record PlantedIncident(string Key, DateTime From, DateTime To)
{
    public bool IsIn(JsonNode alert) => ((string?)alert["key"] ?? "").Contains(Key)
        && (DateTime)alert["time"]! >= From && (DateTime)alert["time"]! < To;
}

/// <summary>Seeded streams in the shapes of real sources, with the records that a config must put up with.</summary>
internal sealed class RecipeStreams(int seed)
{
    private static readonly DateTime Start = AccessLog.Start;
    private static readonly DateTime Trouble = Start.AddHours(5);

    private readonly Random _random = new(seed);

    public (IEnumerable<string> Records, PlantedIncident[] Incidents) For(string recipe) => recipe switch
    {
        "telegraf" => Planted(LineProtocol(), "web-b"),
        "telegraf-json" => Planted(Telegraf(), "web-b"),
        "collectd" => Planted(Collectd(), "interface_if_octets_rx"),
        "prometheus" => Planted(Prometheus(), "code=500"),
        "otlp" => Planted(Otlp(), "queue.depth|host.name=b"),
        "debezium" => Planted(Debezium(), "orders"),
        "cloudevents" => Planted(CloudEvents(), "/fridge/2"),
        "syslog" => Planted(Syslog(), "web-b"),
        "kcat" => Planted(Kcat(), "web-b"),
        "nginx" => Planted(Nginx(), ""),
        "payments" => Planted(Payments(), "card-7"),
        "access-log" => (Requests(),
        [
            new(AccessLog.FailingService, Start + AccessLog.Failure.From, Start + AccessLog.Failure.To),
            new(AccessLog.Scanner, Start + AccessLog.Scan.From, Start + AccessLog.Scan.To),
        ]),
        _ => throw new ArgumentOutOfRangeException(nameof(recipe)),
    };

    private static (IEnumerable<string>, PlantedIncident[]) Planted(IEnumerable<object> records, string key) =>
        (records.Select(record => record as string ?? JsonSerializer.Serialize(record)),
            [new(key, Trouble, Trouble.AddMinutes(5))]);

    private static IEnumerable<DateTime> Every(int seconds) =>
        Enumerable.Range(0, 6 * 3600 / seconds).Select(i => Start.AddSeconds(i * seconds));

    private static bool IsTrouble(DateTime time) => time >= Trouble && time < Trouble.AddMinutes(5);

    private static long Epoch(DateTime time) => new DateTimeOffset(time).ToUnixTimeSeconds();

    private static object Attribute(string key, string text) => new { key, value = new { stringValue = text } };

    private double Around(double mean, double deviation) =>
        Math.Round(mean + (deviation * TestEvent.Gaussian(_random)), 2);

    private IEnumerable<object> Syslog() =>
        from time in Every(5)
        from host in new[] { "web-a", "web-b" }
        let text = host == "web-b" && IsTrouble(time) ? $"I/O error on sector {_random.Next()}"
            : _random.Next(5) == 0 ? $"Accepted key for deploy from 192.0.2.{_random.Next(255)}"
            : $"served /orders/{_random.Next()} in {_random.Next(90)} ms"
        select $"{time:s}+00:00 {host} shop[7]: {text}";

    private IEnumerable<object> Telegraf() =>
        from time in Every(10)
        from host in new[] { "web-a", "web-b" }
        let user = Around(host == "web-b" && IsTrouble(time) ? 85 : 20, 2)
        let system = Around(5, 0.5)
        let cpu = new { usage_user = user, usage_system = system, usage_idle = Math.Round(100 - user - system, 2) }
        from metric in new (string Name, object Fields, object Tags)[]
        {
            ("cpu", cpu, new { cpu = "cpu-total", host }),
            ("mem", new { used_percent = Around(50, 1), total = 1L << 34 }, new { host }),
            ("system", new { uptime_format = "3 days" }, new { host }),
        }
        select new { fields = metric.Fields, name = metric.Name, tags = metric.Tags, timestamp = Epoch(time) };

    private IEnumerable<object> LineProtocol() =>
        from time in Every(10)
        from host in new[] { "web-a", "web-b" }
        let received = (1000 * Epoch(time)) + _random.Next(500)
        from line in new[]
        {
            $"cpu,cpu=cpu-total,host={host} usage_user={Around(host == "web-b" && IsTrouble(time) ? 85 : 20, 2)}",
            $"net,host={host},interface=eth0 bytes_recv={received}i,speed=1000i",
            $"system,host={host} uptime_format=\"3 days, 1:07\"",
        }
        select $"{line} {Epoch(time)}000000000";

    /// <summary>By default it has turned counters into rates, and still calls them derive.</summary>
    private IEnumerable<object> Collectd() => Every(10).Select(time => $$"""
        [{"values":[{{Around(IsTrouble(time) ? 9000 : 500, 20)}},{{Around(80, 5)}}],"dstypes":["derive","derive"],
        "dsnames":["rx","tx"],"time":{{Epoch(time)}}.125,"interval":10.000,"host":"a","plugin":"interface",
        "plugin_instance":"eth0","type":"if_octets","type_instance":""}]
        """.ReplaceLineEndings(""));

    private IEnumerable<object> Kcat() => Telegraf().Select((metric, offset) => new
    {
        topic = "telegraf",
        partition = offset % 3,
        offset = offset / 3,
        tstype = "create",
        ts = 1_797_742_247_951 + (offset / 100),
        broker = 1,
        payload = JsonSerializer.Serialize(metric),
    });

    /// <summary>All is text, and a request that was retried has several upstream times. The incident is slow.</summary>
    private IEnumerable<object> Nginx() =>
        from time in Every(1)
        let seconds = Math.Exp(Around(IsTrouble(time) ? 0 : -3, 0.3))
        select new
        {
            msec = $"{Epoch(time)}.123",
            status = _random.Next(100) == 0 ? "502" : "200",
            request_time = $"{seconds:0.000}",
            upstream_response_time = _random.Next(50) == 0 ? $"0.001, {seconds:0.000}" : $"{seconds:0.000}",
            body_bytes_sent = $"{(int)Around(700, 50)}",
        };

    /// <summary>The service restarts after two hours, with a stale marker and counters that begin anew.</summary>
    private IEnumerable<object> Prometheus()
    {
        Dictionary<string, double> totals = new() { ["200"] = 5e6, ["500"] = 1e5 };
        foreach (var timestamp in Every(15))
        {
            yield return Sample(timestamp, "node_load1", $"{Around(1, 0.2)}", code: null);
            foreach (var (code, usual) in new[] { ("200", 900), ("500", IsTrouble(timestamp) ? 400 : 30) })
            {
                if (timestamp == Start.AddHours(2))
                {
                    totals[code] = 0;
                    yield return Sample(timestamp.AddSeconds(-5), "http_requests_total", "NaN", code);
                }

                totals[code] += Math.Round(Around(usual, Math.Sqrt(usual)));
                yield return Sample(timestamp, "http_requests_total", $"{totals[code]}", code);
            }
        }

        object Sample(DateTime timestamp, string name, string value, string? code)
        {
            KeyValuePair<string, string?>[] labels = [new("__name__", name), new("code", code), new("job", "shop")];
            _random.Shuffle(labels);
            return new { timestamp, value, name, labels = labels.Where(label => label.Value != null).ToDictionary() };
        }
    }

    private IEnumerable<object> Otlp() =>
        from time in Every(30)
        from host in new[] { "a", "b" }
        let timeUnixNano = $"{Epoch(time)}000000000"
        let depth = (int)Around(host == "b" && IsTrouble(time) ? 900 : 100, 10)
        let states = new[] { "user", "system" }.Select(state =>
            new { timeUnixNano, asDouble = Around(20, 2) / 100, attributes = new[] { Attribute("state", state) } })
        let depths = new[] { new { timeUnixNano, asInt = $"{depth}" } }
        let metrics = new object[]
        {
            new { name = "queue.depth", gauge = new { dataPoints = depths } },
            new { name = "system.cpu.utilization", gauge = new { dataPoints = states } },
            new { name = "requests", sum = new { dataPoints = new[] { new { timeUnixNano, asInt = "1" } } } },
        }
        let resource = new { attributes = new[] { Attribute("service.name", "api"), Attribute("host.name", host) } }
        select new { resourceMetrics = new[] { new { resource, scopeMetrics = new[] { new { metrics } } } } };

    /// <summary>It starts with a snapshot. In the incident, a script deletes orders.</summary>
    private IEnumerable<object> Debezium() =>
        from time in Enumerable.Repeat(Start, 500).Concat(Every(1))
        let roll = _random.Next(100)
        let op = time == Start ? "r" : roll < (IsTrouble(time) ? 45 : 5) ? "d" : roll < 60 ? "u" : "c"
        let row = new { id = _random.Next(100_000), total = Math.Round(Math.Exp(Around(3.3, 0.5)), 2) }
        let source = new { table = "orders", ts_ms = 1000 * Epoch(time) }
        let before = op is "u" or "d" ? row : null
        select new { payload = new { before, after = op == "d" ? null : row, source, op } };

    private IEnumerable<object> CloudEvents() =>
        from time in Every(30)
        from source in new[] { "/fridge/1", "/fridge/2" }
        let reading = new { temp = Around(source == "/fridge/2" && IsTrouble(time) ? 11 : 4, 0.3), hum = Around(40, 1) }
        from message in new (string Type, object Data)[] { ("reading", reading), ("status", new { door = "shut" }) }
        let data = JsonSerializer.Serialize(message.Data)
        select new { specversion = "1.0", id = $"{_random.Next():x8}", source, type = message.Type, time, data };

    /// <summary>Every tenth card is used in two countries. In the incident, one pays much in a new one.</summary>
    private IEnumerable<object> Payments() =>
        from ts in Every(2)
        let isFraud = ts == Trouble
        let card = isFraud ? 7 : _random.Next(200)
        let country = isFraud ? "BR" : card % 10 == 0 && _random.Next(3) == 0 ? "AT" : card % 2 == 0 ? "DE" : "FR"
        let amount = isFraud ? 1900 : Math.Round(Math.Exp(Around(3.3, 0.7)), 2) * (_random.Next(50) == 0 ? -1 : 1)
        select new { ts, card = $"card-{card}", amount, currency = "EUR", country };

    private IEnumerable<string> Requests()
    {
        var log = new AccessLog(seed);
        return Enumerable.Range(0, AccessLog.HoursInRound).SelectMany(_ => log.NextHour());
    }
}
