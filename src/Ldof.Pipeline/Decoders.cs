using System.Collections.Concurrent;
using Ldof.Actors;
using Ldof.Formats.Events;
using Ldof.Pipeline.Watching;
using Serilog;

namespace Ldof.Pipeline;

/// <summary>Lends decoders to the stages, and sits out a schema registry that is away.</summary>
internal sealed class Decoders(Func<IRecordDecoder> newDecoder, StallDetector stalls, ILogger log)
{
    private readonly ConcurrentBag<IRecordDecoder> _idle = [];

    public Outage Registry { get; } = new(log, "the schema registry", TimeProvider.System);

    /// <summary>Takes so many steps in order. One that finds the registry away is repeated until it is back.</summary>
    public async Task ForEachAsync(int count, Action<IRecordDecoder, int> step, CancellationToken cancel)
    {
        var decoder = _idle.TryTake(out var idle) ? idle : newDecoder();
        var next = 0;
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                using var work = stalls.Begin();
                for (; next < count; next++)
                {
                    step(decoder, next);
                }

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
