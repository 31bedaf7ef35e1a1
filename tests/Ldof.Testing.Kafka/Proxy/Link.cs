namespace Ldof.Testing.Kafka.Proxy;

/// <summary>The network between one client and all brokers.</summary>
internal sealed class Link
{
    private volatile TaskCompletionSource? _cut;
    private long _deafBefore;

    /// <summary>For each message, in either direction.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>Nothing passes, and nobody is told. What was sent arrives late, once the link is mended.</summary>
    public void Cut() => _cut = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Mend() => _cut?.TrySetResult();

    /// <summary>The connections that are open now go on taking requests, and never bring a reply again.</summary>
    public void HalfClose() => Volatile.Write(ref _deafBefore, TimeProvider.System.GetTimestamp());

    public bool IsDeaf(long openedAt) => openedAt < Volatile.Read(ref _deafBefore);

    public async Task CrossAsync()
    {
        await Task.Delay(Delay);
        await (_cut?.Task ?? Task.CompletedTask);
    }
}
