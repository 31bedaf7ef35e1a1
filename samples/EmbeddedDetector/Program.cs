using Akka.Actor;
using Akka.Streams.Dsl;
using Ldof.Actors;
using Ldof.Core;

// Made-up readings of two pumps, one of which runs hot once.
var random = new Random(1);
var readings = Enumerable.Range(0, 2000).Select(i => new Reading(
    Pump: i % 2 == 0 ? "north" : "south",
    Temperature: (i == 1501 ? 90 : 60) + random.NextDouble(),
    Rpm: 1500 + (20 * random.NextDouble())));

var detector = DetectorFlow.Create(
    new DetectorOptions { Features = ["temperature", "rpm"], MinScore = 20 },
    new EventSelector<Reading>
    {
        Values = reading => [reading.Temperature, reading.Rpm],
        Key = reading => reading.Pump,
    });

using var system = ActorSystem.Create("plant");
await Source.From(readings).Via(detector).RunForeach(Print, system);

static void Print(Alert alert)
{
    var cause = alert.Features[0];
    Console.WriteLine($"Alert: {cause.Name} on {alert.Key} is {cause.Value:0.0}, where {cause.Expected:0.0} is usual.");
}

internal sealed record Reading(string Pump, double Temperature, double Rpm);
