namespace Ldof.Core.Batches;

/// <summary>
/// An event as it was read. With a layout it is valid, with a rejection it is bad, and with neither it was filtered out
/// and only tells the time.
/// </summary>
internal struct Observation
{
    public EventOrigin Origin;
    public FeatureLayout? Layout;

    /// <summary>Null when no key is configured.</summary>
    public string? Key;

    /// <summary>What it has in the field of <c>--peers</c>, if that names one.</summary>
    public string? Peers;

    /// <summary>The value of <c>--new</c>, if it has one.</summary>
    public string? Category;

    public Rejection? Rejection;
    public int ValuesAt;

    /// <summary>With computed features, its row holds their inputs in their place.</summary>
    public int ValueCount;
}

/// <summary>The prepare stage's input: what one detector reads from consecutive records of one partition.</summary>
/// <param name="context">Null for events that are only looked at, and go to no stage.</param>
internal sealed class Observations(BatchContext? context, int capacity) : IDisposable
{
    private readonly PooledList<Observation> _events = new(capacity);
    private readonly PooledList<double> _values = new(8 * capacity);

    public BatchContext Context => context ?? throw new InvalidOperationException("They are of no stream.");

    public Span<Observation> Events => _events.Items;

    public int ValueCount => _values.Count;

    /// <summary>Records with no value, which are no events and no errors.</summary>
    public int Tombstones { get; set; }

    /// <summary>Room for the next event's values: finite numbers, and NaN for those that are missing.</summary>
    public Span<double> Reserve(int count) => _values.Reserve(count);

    /// <summary>Adds the event whose values have been written into the reserved room.</summary>
    /// <param name="values">How many, if not one for each feature.</param>
    public void Add(
        in EventOrigin origin, FeatureLayout layout, string? key, string? peers = null, int? values = null,
        string? category = null)
    {
        ref var added = ref _events.Add();
        added.Origin = origin;
        added.Layout = layout;
        added.Key = key;
        added.Peers = peers;
        added.Category = category;
        added.Rejection = null;
        added.ValuesAt = _values.Count;
        added.ValueCount = values ?? layout.Count;
        _values.Advance(added.ValueCount);
    }

    public void AddFiltered(long position, long? time) =>
        _events.Add() = new Observation { Origin = new EventOrigin(position, time) };

    public void Reject(long position, Rejection rejection) =>
        _events.Add() = new Observation { Origin = new EventOrigin(position), Rejection = rejection };

    public Span<double> ValuesOf(in Observation valid) => _values.Items.Slice(valid.ValuesAt, valid.ValueCount);

    public void Dispose()
    {
        _events.Dispose();
        _values.Dispose();
    }
}
