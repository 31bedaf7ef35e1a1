using Ldof.Core;
using Ldof.Core.Batches;

namespace Ldof.Host.Tuning;

/// <summary>What a detector has read from a record of the sample, kept so that it can be tried many times.</summary>
/// <param name="Partition">A number that stands for its partition.</param>
internal sealed record SampledEvent(Observation Read, double[] Values, int Partition = 0)
{
    public string? Key => Read.Key;

    /// <summary>Names its window: its key, or its group of peers.</summary>
    public string? Window => Read.Peers ?? Key;

    public FeatureLayout Layout => Read.Layout!;

    public static TimeSpan SpanOf(List<SampledEvent> events) =>
        AlertBudget.SpanOf(events.Select(each => each.Read.Origin.Time).OfType<long>());

    public static Observations Batch(SampledEvent[] events, BatchContext context)
    {
        var batch = new Observations(context, events.Length);
        foreach (var (read, values, _) in events)
        {
            if (read.Layout is not null)
            {
                values.CopyTo(batch.Reserve(values.Length));
                batch.Add(read.Origin, read.Layout, read.Key, read.Peers, values.Length, read.Category);
            }
            else
            {
                batch.AddFiltered(read.Origin.Position, read.Origin.Time);
                batch.Events[^1] = read;
            }
        }

        return batch;
    }
}
