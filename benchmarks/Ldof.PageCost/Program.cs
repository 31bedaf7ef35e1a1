// Measures the processor time that an open page adds to a busy pipeline. See docs/page.md.
//   dotnet run -c Release --project benchmarks/Ldof.PageCost [PAIRS]

using System.Globalization;
using Ldof.Core;
using Ldof.PageCost;

var pairs = args is [var given] ? int.Parse(given, CultureInfo.InvariantCulture) : 25;
Workload[] workloads =
[
    new("Monitor", Presets.Monitor(), Features: 1, Keys: 100, Events: 500_000),
    new("Monitor", Presets.Monitor(), Features: 4, Keys: 100, Events: 150_000),
    new("LDOF", new DetectorOptions(), Features: 8, Keys: 1, Events: 200_000),
    new("LDOF", new DetectorOptions(), Features: 8, Keys: 1000, Events: 200_000),
    new("LDOF", new DetectorOptions(), Features: 128, Keys: 1, Events: 20_000),
];

Console.WriteLine("| Detector | Features | Keys | CPU time an event, with no page | Added, median | Middle half |");
Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
foreach (var workload in workloads)
{
    var events = workload.Generate();
    await using var without = await TimedWorker.StartAsync(workload, hasPage: false);
    await using var with = await TimedWorker.StartAsync(workload, hasPage: true);

    // These let the JIT finish and the page's memory fill, which a worker pays for once.
    for (var round = 0; round < 4; round++)
    {
        await with.RunAsync(events);
    }

    List<(TimeSpan Without, TimeSpan With)> times = [];
    for (var pair = 0; pair < pairs; pair++)
    {
        // Each goes first in turn, so that a drift in the machine's speed favours neither.
        var pageFirst = pair % 2 == 0;
        var first = await (pageFirst ? with : without).RunAsync(events);
        var second = await (pageFirst ? without : with).RunAsync(events);
        times.Add(pageFirst ? (second, first) : (first, second));
    }

    var added = times.Select(each => (each.With / each.Without) - 1).Order().ToList();
    var usual = times.Select(each => each.Without).Order().ElementAt(pairs / 2).TotalMicroseconds / workload.Events;
    Console.WriteLine(
        $"| {workload.Name} | {workload.Features} | {workload.Keys:N0} | {usual:0.0} µs | {added[pairs / 2]:0.0%} "
        + $"| {added[pairs / 4]:0.0%} to {added[^(1 + (pairs / 4))]:0.0%} |");
}
