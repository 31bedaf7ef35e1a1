// Reads the alert topic and acts once on each alert:
//   dotnet run --project samples/AlertConsumer -- localhost:9092 [TOPIC]

using System.Runtime.InteropServices;
using System.Text.Json;
using AlertConsumer;
using Confluent.Kafka;

if (args.Length is not (1 or 2))
{
    Console.Error.WriteLine("Usage: AlertConsumer BOOTSTRAP-SERVERS [TOPIC]");
    return 2;
}

using var stop = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var consumer = new ConsumerBuilder<Ignore, byte[]>(new ConsumerConfig
{
    BootstrapServers = args[0],
    GroupId = "alert-consumer",
    AutoOffsetReset = AutoOffsetReset.Earliest,

    // An offset is stored below, once its alert has been acted on.
    EnableAutoOffsetStore = false,
}).Build();
consumer.Subscribe(args.ElementAtOrDefault(1) ?? "ldof-alerts");

var seen = new RecentIds(100_000);
while (!stop.IsCancellationRequested)
{
    try
    {
        if (consumer.Consume(TimeSpan.FromMilliseconds(200)) is { } record)
        {
            Handle(record);
            consumer.StoreOffset(record);
        }
    }
    catch (KafkaException e) when (!e.Error.IsFatal)
    {
        // Such as a topic that does not exist yet.
        Console.Error.WriteLine(e.Message);
    }
}

consumer.Close();
return 0;

void Handle(ConsumeResult<Ignore, byte[]> record)
{
    if (Alert.Parse(record.Message.Value) is not { } alert)
    {
        Console.Error.WriteLine($"{record.TopicPartitionOffset} is not an alert.");
    }
    else if (seen.Add(alert.Identity))
    {
        Console.WriteLine(Describe(alert));
    }
}

// Page someone here, or open, update and close a ticket for each incident. Names come from events, so they are quoted
// before a terminal sees them.
static string Describe(Alert alert)
{
    if (alert.Summary is not null)
    {
        var state = alert.Status == "resolved" ? alert.Status : alert.Severity;
        return $"{alert.Name} {state}: {JsonSerializer.Serialize(alert.Summary)}";
    }

    var (name, value, smoothed, expected) = alert.Features![0];
    return $"{alert.Name} scored {alert.Score:G3}: {JsonSerializer.Serialize(name)} is {smoothed ?? value}, "
        + $"expected {expected:G6}";
}

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    stop.Cancel();
}
