using System.Text;

namespace Ldof.Speed.Kafka;

/// <summary>A fleet's metrics as its agents send them to a topic, against the same series in a CSV file.</summary>
internal static class FormatRows
{
    private const int Hosts = 50, Minutes = 1500;

    /// <summary>The Collector's batch processor joins what several hosts have sent.</summary>
    private const int HostsPerRequest = 10;

    private const long Start = 1_773_000_000, Nanoseconds = 1_000_000_000;

    private static readonly string[] Disks = ["reads", "writes", "read_bytes", "write_bytes", "read_time", "io_time"];

    private static readonly Metric[] Metrics =
    [
        new("cpu", ("cpu", "cpu-total"), Kind.Share,
        [
            "usage_user", "usage_system", "usage_idle", "usage_nice", "usage_iowait", "usage_irq", "usage_softirq",
            "usage_steal",
        ]),
        new("mem", null, Kind.Size, ["used", "free", "available", "cached", "buffered", "active", "inactive", "slab"]),
        new("disk", ("path", "/var/lib"), Kind.Size, ["used", "free", "inodes_used", "inodes_free"]),
        new("diskio", ("name", "nvme0n1"), Kind.Counter, Disks),
        new("diskio", ("name", "nvme1n1"), Kind.Counter, Disks),
        new("net", ("interface", "eth0"), Kind.Counter,
            ["bytes_sent", "bytes_recv", "packets_sent", "packets_recv", "err_in", "err_out", "drop_in", "drop_out"]),
    ];

    private static readonly int Events = Hosts * Minutes * Metrics.Sum(metric => metric.Fields.Length);

    private enum Kind { Share, Size, Counter }

    public static IEnumerable<Result> Measure(KafkaBench kafka)
    {
        var (file, few) = (kafka.Files.Write("fleet.csv", Table()), kafka.Files.Write("few.csv", Table().Take(10)));
        var otlp = kafka.Fill(Reports().Chunk(HostsPerRequest).Select(Request), atOnce: 500);
        var influx = kafka.Fill(Reports().SelectMany(Lines), atOnce: 50_000);

        // Neither side's time has the start of its process.
        var tries = Tries.Of(
            KafkaBench.TryCount,
            () => (Replay(file) - Replay(few)) / Events,
            () => kafka.ByWorker(otlp, "--preset", "monitor", "--format", "otlp").Seconds / Events,
            () => kafka.ByWorker(influx, "--preset", "monitor", "--format", "influx").Seconds / Events);
        return [Row("OTLP's Protobuf", tries[1]), Row("line protocol", tries[2])];

        double Replay(string path) => kafka.Files.Ldof(
            cores: 1, "replay", path, "--preset", "monitor", "--time", "at", "--key", "series", "--features", "value")
            .Seconds;

        Result Row(string format, Tries topic) => new(
            $"Kafka, `--preset monitor`, {Events / Minutes:N0} series in {format}, one core",
            Result.Rate(topic.Median),
            $"`replay` of a CSV file {Result.Rate(tries[0].Median)}",
            (tries[0] / topic).Spread("0%"));
    }

    /// <summary>What each host says each minute: a daily wave, noise and rare spikes.</summary>
    private static IEnumerable<Report> Reports()
    {
        var random = new Random(1);
        var totals = new Dictionary<(int, Metric, string), double>();
        return
            from minute in Enumerable.Range(0, Minutes)
            from host in Enumerable.Range(0, Hosts)
            select new Report(Start + (60L * minute), host, [.. Metrics.Select(metric => Read(minute, host, metric))]);

        Reading[] Read(int minute, int host, Metric metric) => Array.ConvertAll(metric.Fields, field =>
        {
            var level = 40 + (20 * Math.Sin((minute * Math.Tau / 1440) + host))
                + ((random.Next(20_000) == 0 ? 100 : 5) * (random.NextDouble() + random.NextDouble()));
            level = metric.Kind == Kind.Share ? level : Math.Round(level * 1e5);
            var total = totals[(host, metric, field)] = totals.GetValueOrDefault((host, metric, field)) + (60 * level);
            return new Reading(field, level, metric.Kind == Kind.Counter ? total : level);
        });
    }

    /// <summary>With a counter's rate, which is what the monitor judges of it.</summary>
    private static IEnumerable<string> Table() => (
        from report in Reports()
        from metric in report.Readings.Index()
        from reading in metric.Item
        select $"{report.Time},{report.Name}.{metric.Index}.{reading.Field},{reading.Level}")
        .Prepend("at,series,value");

    /// <summary>Telegraf sends each line as a record.</summary>
    private static IEnumerable<byte[]> Lines(Report report) => Metrics.Zip(report.Readings, (metric, readings) =>
    {
        var own = metric.Tag is var (name, value) ? $",{name}={value}" : "";
        var fields = readings.Select(each => $"{each.Field}={each.Sent}{(metric.Kind == Kind.Share ? "" : "i")}");
        return Encoding.UTF8.GetBytes(
            $"{metric.Name}{own},env=production,host={report.Name},region=eu-west-1,zone={report.Zone} "
            + $"{string.Join(',', fields)} {report.Time * Nanoseconds}\n");
    });

    /// <summary>The numbers are those of the fields in opentelemetry-proto.</summary>
    private static byte[] Request(Report[] reports) =>
    [
        .. reports.SelectMany(report => Sized(
            1,
            Sized(
                1,
                Pair(1, "host.name", report.Name),
                Pair(1, "host.id", $"i-0a1b2c3d4e5f6{report.Host:x4}"),
                Pair(1, "os.type", "linux"),
                Pair(1, "cloud.provider", "aws"),
                Pair(1, "cloud.region", "eu-west-1"),
                Pair(1, "cloud.availability_zone", report.Zone),
                Pair(1, "deployment.environment", "production")),
            Sized(
                2,
                [
                    Sized(1, Text(1, "otelcol/hostmetricsreceiver"), Text(2, "0.120.0")),
                    .. Metrics.Zip(report.Readings, (metric, readings) => OtlpMetric(metric, readings, report.Time)),
                ]))),
    ];

    /// <summary>A gauge, or a cumulative and monotonic sum, with a data point for each field.</summary>
    private static byte[] OtlpMetric(Metric metric, Reading[] readings, long time)
    {
        var points = readings.Select(reading => Sized(
            1,
            Fixed(2, Start * Nanoseconds),
            Fixed(3, time * Nanoseconds),
            metric.Kind == Kind.Share
                ? Fixed(4, BitConverter.DoubleToInt64Bits(reading.Sent))
                : Fixed(6, (long)reading.Sent),
            metric.Tag is var (name, value) ? Pair(7, name, value) : [],
            Pair(7, "state", reading.Field)));
        return Sized(
            2,
            Text(1, $"system.{metric.Name}"),
            Text(2, $"What the host's {metric.Name} has been used for, by state."),
            Text(3, "1"),
            metric.Kind == Kind.Counter ? Sized(7, [.. points, [2 << 3, 2, 3 << 3, 1]]) : Sized(5, [.. points]));
    }

    private static byte[] Pair(int field, string key, string value) =>
        Sized(field, Text(1, key), Sized(2, Text(1, value)));

    private static byte[] Text(int field, string text) => Sized(field, Encoding.UTF8.GetBytes(text));

    private static byte[] Fixed(int field, long bits) => [(byte)((field << 3) | 1), .. BitConverter.GetBytes(bits)];

    private static byte[] Sized(int field, params byte[][] parts)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        writer.Write((byte)((field << 3) | 2));
        writer.Write7BitEncodedInt(parts.Sum(part => part.Length));
        Array.ForEach(parts, writer.Write);
        return ((MemoryStream)writer.BaseStream).ToArray();
    }

    private sealed record Metric(string Name, (string Name, string Value)? Tag, Kind Kind, string[] Fields);

    /// <param name="Sent">The level, or for a counter its total.</param>
    private sealed record Reading(string Field, double Level, double Sent);

    /// <param name="Readings">For each of the metrics, those of its fields.</param>
    private sealed record Report(long Time, int Host, Reading[][] Readings)
    {
        public string Name => $"web-{Host:000}";

        public string Zone => $"eu-west-1{(char)('a' + (Host % 3))}";
    }
}
