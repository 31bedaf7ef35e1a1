using System.Collections.Concurrent;
using Ldof.Formats.Events;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Pipeline;

/// <summary>Lends decoders to the stages, and sits out a schema registry that is away.</summary>
internal sealed class Decoders(Func<IRecordDecoder> newDecoder, ILogger log)
{
    private readonly ConcurrentBag<IRecordDecoder> _idle = [];

    public Outage Registry { get; } = new(log, "the schema registry", TimeProvider.System);

    /// <summary>Does the work, again and again while the registry is away, so it must be safe to repeat.</summary>
    public async Task UseAsync(Action<IRecordDecoder> work, CancellationToken cancel)
    {
        var decoder = _idle.TryTake(out var idle) ? idle : newDecoder();
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                work(decoder);
                _idle.Add(decoder);
                if (attempt > 0)
                {
                    Registry.End();
                }

                return;
            }
            catch (RegistryUnavailableException away)
            {
                await Registry.WaitAsync(away.Message, attempt, cancel);
            }
        }
    }
}
