using Ldof.Core;

namespace Ldof.Web.Recording;

/// <summary>The last few rejections of each reason, so that a flood of one kind does not hide the others.</summary>
internal sealed class RecentRejections
{
    public const int PerReason = 10;

    private readonly Lock _lock = new();
    private readonly Queue<KeptRejection>[] _byReason =
        [.. Enum.GetValues<RejectReason>().Select(_ => new Queue<KeptRejection>())];

    private long _number;

    public void Add(RecordSource source, Rejection rejection)
    {
        lock (_lock)
        {
            var kept = _byReason[(int)rejection.Reason];
            if (kept.Count == PerReason)
            {
                kept.Dequeue();
            }

            kept.Enqueue(new KeptRejection(++_number, source, rejection));
        }
    }

    /// <summary>Newest first.</summary>
    public IReadOnlyList<KeptRejection> Read()
    {
        lock (_lock)
        {
            return [.. _byReason.SelectMany(kept => kept).OrderByDescending(kept => kept.Number)];
        }
    }
}

internal readonly record struct KeptRejection(long Number, RecordSource Source, Rejection Rejection);
