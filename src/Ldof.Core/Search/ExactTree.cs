using Ldof.Core.Numerics;

namespace Ldof.Core.Search;

/// <summary>
/// A plain k-d tree on the doubles, for still sets in which floats cannot tell many points apart: tight clusters
/// millions of times their width apart, or rows that hold a sentinel like 9.9e37. It is several times slower than the
/// sketch, but keeps such a file from taking quadratic time.
/// </summary>
internal sealed class ExactTree
{
    private readonly Rows _rows;

    /// <summary>A range's middle entry is its node, and splits the rest by the feature whose turn it is.</summary>
    private readonly int[] _order;

    public ExactTree(Rows rows)
    {
        _rows = rows;
        _order = [.. Enumerable.Range(0, rows.Count)];
        Split(_order, new double[rows.Count], feature: 0);
    }

    /// <summary>Offers every point that can be among the nearest. Returns true if it stopped at k copies.</summary>
    public bool Search(int position, Metric metric, Shortlist nearest, bool stopAtCopies)
    {
        return Visit(_order, feature: 0);

        bool Visit(ReadOnlySpan<int> range, int feature)
        {
            if (range.IsEmpty)
            {
                return false;
            }

            var middle = range.Length / 2;
            var next = (feature + 1) % _rows.Dimensions;
            var node = range[middle];
            var before = ..middle;
            var after = (middle + 1)..;
            var (near, far) = _rows[position][feature] < _rows[node][feature] ? (before, after) : (after, before);
            if (Visit(range[near], next))
            {
                return true;
            }

            if (nearest.Worst is { } worst && Wide.Compare(metric.AtLeast(_rows, node, position, feature), worst) > 0)
            {
                return false;
            }

            if (node != position)
            {
                nearest.Offer(node, metric.Distance(_rows, node, position));
            }

            return (stopAtCopies && nearest.Worst is { IsZero: true }) || Visit(range[far], next);
        }
    }

    private void Split(Span<int> range, Span<double> keys, int feature)
    {
        if (range.Length < 2)
        {
            return;
        }

        for (var i = 0; i < range.Length; i++)
        {
            keys[i] = _rows[range[i]][feature];
        }

        keys[..range.Length].Sort(range);
        var middle = range.Length / 2;
        var next = (feature + 1) % _rows.Dimensions;
        Split(range[..middle], keys, next);
        Split(range[(middle + 1)..], keys, next);
    }
}
