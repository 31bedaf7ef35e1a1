using Ldof.Speed;
using Ldof.Speed.Fleet;
using Ldof.Speed.Kafka;
using Ldof.Speed.Table;

(string Name, Func<Bench, IEnumerable<Result>> Run)[] groups =
[
    ("arrival", ArrivalRows.Measure),
    ("index", IndexRows.Measure),
    ("score", FileRows.Measure),
    ("replay", ReplayRows.AgainstKernel),
    ("inputs", InputRows.Measure),
    ("monitor", MonitorRows.Measure),
    ("kafka", KafkaBench.Of(DrainRows.AgainstReplay)),
    ("latency", KafkaBench.Of(LatencyRows.Measure)),
    ("access-log", KafkaBench.Of(DrainRows.OfAccessLog)),
    ("formats", KafkaBench.Of(FormatRows.Measure)),
    ("merge", KafkaBench.Of(DrainRows.Merged)),
    ("series", KafkaBench.Of(FleetRows.OfFullSeries)),
    ("seen-once", KafkaBench.Of(FleetRows.OfKeysSeenOnce)),
    ("flood", KafkaBench.Of(FleetRows.OfTooManyKeys)),
    ("fleet", KafkaBench.Of(FleetRows.OfLargeFleet)),
    ("hot-key", ReplayRows.HotKey),
    ("memory", ReplayRows.Memory),
    ("growth", GrowthRows.Measure),
];

if (args is [BareLoop.Verb, var servers, var input, var output, .. var properties])
{
    BareLoop.Run(servers, input, output, properties);
}

if (args is not [var ldof, var released, var folder, .. var chosen]
    || chosen.Except(groups.Select(group => group.Name)).Any())
{
    Console.Error.WriteLine($"Usage: benchmarks/speed.sh [{string.Join("] [", groups.Select(group => group.Name))}]");
    return 2;
}

var bench = new Bench(ldof, released, folder);
Console.WriteLine("| Work | LdofStream | Against | Ratio: median (lowest to highest) |");
Console.WriteLine("| --- | --- | --- | --- |");
foreach (var group in groups.Where(group => chosen.Length == 0 || chosen.Contains(group.Name)))
{
    foreach (var result in group.Run(bench))
    {
        Console.WriteLine($"| {result.Work} | {result.Ours} | {result.Against} | {result.Ratio} |");
    }
}

return 0;
