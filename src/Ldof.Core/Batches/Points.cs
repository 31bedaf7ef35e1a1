using Ldof.Core.State;

namespace Ldof.Core.Batches;

/// <summary>A valid event of a known key, with the numbers that go into its window.</summary>
internal struct Point
{
    public KeyHandle Key;

    /// <summary>Whose window it goes into: its key's, or under <c>--peers</c> its group's.</summary>
    public KeyHandle Window;

    /// <summary>How many points its key has had, this one included.</summary>
    public long Number;

    public EventOrigin Origin;

    /// <summary>The position of the record whose arrival made the point.</summary>
    public long Trigger;

    public ClockReading Clock;

    /// <summary>Where the event's own values start. The point's are the same ones, or follow them.</summary>
    public int OwnAt;

    public int ValuesAt;

    /// <summary>0 for one of a key's first events, which make no whole shingle.</summary>
    public int Dimensions;

    /// <summary>How many numbers follow its values, to say how they stand to its peers'.</summary>
    public int PeerNumbers;

    /// <summary>How many records it sums up.</summary>
    public int Records;

    /// <summary>Whether some of its key's latest records came after their intervals had closed.</summary>
    public bool HasLateRecords;
}

/// <summary>A key's clock just before an event, and with it. All 0 where no option goes by time.</summary>
internal readonly record struct ClockReading(long Before, long Now, long Confirmed);

/// <param name="Cause">The event that pushed it out.</param>
internal readonly record struct ForgottenKey(KeyHandle Key, EventOrigin Cause);

/// <summary>A key that has stopped sending, so that nothing can end its incident.</summary>
/// <param name="Place">How many of the batch's points came before the record that shows it.</param>
internal readonly record struct StoppedKey(KeyHandle Key, EventOrigin Cause, int Place);

internal readonly record struct RejectedRecord(long Position, Rejection Rejection);

/// <summary>What the prepare stage makes of a batch, and the input of the index.</summary>
internal sealed class Points(BatchContext context, int capacity, int values) : IDisposable
{
    private readonly PooledList<Point> _points = new(capacity);
    private readonly PooledList<double> _values = new(values);

    public BatchContext Context => context;

    /// <summary>In the order of arrival.</summary>
    public ReadOnlySpan<Point> All => _points.Items;

    /// <summary>The same with each key's together.</summary>
    public KeyOrder Order { get; } = new(capacity);

    /// <summary>One for each record, though several of its events may be bad.</summary>
    public List<RejectedRecord> Rejected { get; } = [];

    public BatchEnd End { get; } = new();

    /// <summary>The numbers that are scored.</summary>
    public ReadOnlySpan<double> ValuesOf(in Point point) => _values.Items.Slice(point.ValuesAt, point.Dimensions);

    /// <summary>The same, and then how they stand to its peers'.</summary>
    public ReadOnlySpan<double> InputsOf(in Point point) =>
        _values.Items.Slice(point.ValuesAt, point.Dimensions + point.PeerNumbers);

    /// <summary>The event's numbers before any smoothing and shingling.</summary>
    public ReadOnlySpan<double> OwnValuesOf(in Point point) => _values.Items.Slice(point.OwnAt, point.Key.Layout.Count);

    /// <summary>The same two, for a later stage to keep while the batch lasts.</summary>
    public (ReadOnlyMemory<double> Scored, ReadOnlyMemory<double> Own) SlicesOf(in Point point) =>
        (_values.Slice(point.ValuesAt, point.Dimensions), _values.Slice(point.OwnAt, point.Key.Layout.Count));

    /// <summary>Adds a point, whose other fields the caller fills in.</summary>
    public ref Point Add(
        KeyHandle key, ReadOnlySpan<double> own, ReadOnlySpan<double> scored, ReadOnlySpan<double> amongPeers = default)
    {
        ref var point = ref _points.Add();
        point.Key = key;
        point.OwnAt = _values.Count;
        point.Dimensions = scored.Length;
        _values.AddRange(own);
        point.ValuesAt = scored == own ? point.OwnAt : _values.Count;
        if (scored != own)
        {
            _values.AddRange(scored);
        }

        point.PeerNumbers = amongPeers.Length;
        if (!amongPeers.IsEmpty)
        {
            _values.AddRange(amongPeers);
        }

        return ref point;
    }

    public void Reject(long position, Rejection rejection)
    {
        context.Counters.Add(rejection.Reason);
        if (Rejected.Count == 0 || Rejected[^1].Position != position)
        {
            Rejected.Add(new RejectedRecord(position, rejection));
        }
    }

    public void Dispose()
    {
        _points.Dispose();
        _values.Dispose();
        Order.Dispose();
    }
}
