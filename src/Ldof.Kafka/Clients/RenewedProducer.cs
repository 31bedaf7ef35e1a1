using System.Diagnostics;
using Confluent.Kafka;
using Ldof.Pipeline;

namespace Ldof.Kafka.Clients;

/// <summary>
/// A producer that is replaced after a fatal error, such as a lost sequence number, as it never sends again.
/// </summary>
internal sealed class RenewedProducer(KafkaClients clients, bool createsTopics) : IDisposable
{
    /// <summary>The next may well fail alike, as when a right is missing.</summary>
    private static readonly TimeSpan ShortestLife = TimeSpan.FromSeconds(1);

    /// <summary>Longer than any call that may still be inside a broken producer.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    private readonly Lock _gate = new();
    private Life _life = new(clients, createsTopics);

    public Handle Handle => Current().Producer.Handle;

    /// <exception cref="KafkaException">It was not sent, or may not have been.</exception>
    public async Task<long> ProduceAsync(
        TopicPartition target, Message<byte[]?, byte[]?> message, CancellationToken cancel)
    {
        var life = Current();
        try
        {
            // A broken producer may sit on a record until its time-out.
            return (await life.Producer.ProduceAsync(target, message, cancel).WaitAsync(life.Broken.Token)).Offset;
        }
        catch (Exception failed) when (failed is OperationCanceledException or KafkaException
            && !cancel.IsCancellationRequested && life.Fatal is { } fatal)
        {
            throw new KafkaException(fatal);
        }
    }

    public void Dispose() => _life.Producer.Dispose();

    private Life Current()
    {
        lock (_gate)
        {
            if (_life is { Broken.IsCancellationRequested: true } old
                && Stopwatch.GetElapsedTime(old.BornAt) > ShortestLife)
            {
                _life = new Life(clients, createsTopics);
                _ = RetireAsync(old.Producer);
            }

            return _life;
        }
    }

    private static async Task RetireAsync(IDisposable producer)
    {
        await Task.Delay(Grace);
        await OwnThread.Run(producer.Dispose);
    }

    private sealed class Life
    {
        public Life(KafkaClients clients, bool createsTopics) => Producer = clients.Producer(
            onFatal: error =>
            {
                Fatal = error;
                _ = Broken.CancelAsync();
            },
            createsTopics);

        public Error? Fatal { get; private set; }

        public CancellationTokenSource Broken { get; } = new();

        public IProducer<byte[]?, byte[]?> Producer { get; }

        public long BornAt { get; } = Stopwatch.GetTimestamp();
    }
}
