using System.Runtime.CompilerServices;
using Ldof.Core.Keys;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Peers;

/// <summary>
/// Works out how each point stands to the latest points of its peers, for one partition. Each feature is first freed
/// of what the features before it explain, so a host that is off the fleet's line is far from all, and one at its end
/// is not.
/// </summary>
internal sealed class PeerComparer(PerKey<LatestPeers> groups)
{
    private const int FewestPeers = 4;

    // One peer in so many is a neighbour, and at least so many are.
    private const int PeersPerNeighbour = 3;
    private const int FewestNeighbours = 3;

    /// <summary>With fewer peers for each feature that explains another, they would explain it by chance.</summary>
    private const int PeersPerExplanation = 8;

    /// <summary>In squared spreads. A few neighbours may be very close by chance.</summary>
    private const double LeastInnerDistance = 0.25;

    /// <summary>What is left of a feature counts as at least this part of its spread.</summary>
    private const double LeastSpreadLeft = 0.02;

    /// <summary>A key is a newcomer if its peers have each had so many events more.</summary>
    private const int HeadStart = 30;

    /// <summary>Keeps every sum of squares finite.</summary>
    private const double Farthest = 1e100;

    private readonly List<double[]> _peers = [];
    private double[] _numbers = [];

    /// <summary>A column for each feature, of the peers' scaled values and then the key's.</summary>
    private double[] _columns = [];

    /// <summary>A <see cref="PeerStanding"/> for each value, valid until the next call.</summary>
    [MethodImpl(Hot.Path)]
    public ReadOnlySpan<double> Compare(KeyState key, KeyState group, ReadOnlySpan<double> point)
    {
        Span<double> values = stackalloc double[point.Length];
        for (var j = 0; j < values.Length; j++)
        {
            values[j] = Math.Clamp(point[j], -Farthest, Farthest);
        }

        groups[group.Handle].Exchange(key.Handle.Id, group.Events, values, _peers);
        Array.Resize(ref _numbers, PeerStanding.Numbers * values.Length);
        Array.Resize(ref _columns, (LatestPeers.Most + 1) * values.Length);
        if (_peers.Count < FewestPeers)
        {
            Array.Fill(_numbers, double.NaN);
            return _numbers;
        }

        Span<(double Centre, double Spread)> features = stackalloc (double, double)[values.Length];
        for (var j = 0; j < values.Length; j++)
        {
            features[j] = Scale(j, values[j]);
        }

        Span<double> offsets = stackalloc double[values.Length];
        var inner = Math.Sqrt(Math.Max(OffsetsFromNeighbours(offsets), LeastInnerDistance));
        var isNewcomer = group.Events / (_peers.Count + 1) > key.Events + HeadStart;
        for (var j = 0; j < values.Length; j++)
        {
            var nearest = values[j] - (offsets[j] * features[j].Spread);
            new PeerStanding(features[j].Centre, nearest, offsets[j] / inner, isNewcomer).Write(_numbers, j);
        }

        return _numbers;
    }

    /// <summary>The mean and the range of the middle half. A median would jump between hosts of two sizes.</summary>
    private static (double Centre, double Spread) MiddleOf(ReadOnlySpan<double> values)
    {
        Span<double> sorted = stackalloc double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        var middle = sorted[(sorted.Length / 4)..^(sorted.Length / 4)];
        var centre = 0.0;
        foreach (var value in middle)
        {
            centre += value / middle.Length;
        }

        return (centre, middle[^1] - middle[0]);
    }

    private Span<double> Column(int feature) => _columns.AsSpan(feature * (LatestPeers.Most + 1), _peers.Count + 1);

    /// <summary>Fills a feature's column, and gives the peers' centre and what the column was divided by.</summary>
    private (double Centre, double Spread) Scale(int feature, double own)
    {
        var column = Column(feature);
        for (var peer = 0; peer < _peers.Count; peer++)
        {
            column[peer] = _peers[peer][feature];
        }

        column[^1] = own;
        var (centre, spread) = MiddleOf(column[..^1]);
        foreach (ref var value in column)
        {
            value -= centre;
        }

        for (var earlier = 0; earlier < Math.Min(feature, _peers.Count / PeersPerExplanation); earlier++)
        {
            TakeOut(Column(earlier), column);
        }

        // A feature on which most peers agree has no scale, and is left to the check of its offset.
        spread = feature == 0 ? spread : Math.Max(MiddleOf(column[..^1]).Spread, LeastSpreadLeft * spread);
        foreach (ref var value in column)
        {
            value = spread > 0 ? Math.Clamp(value / spread, -Farthest, Farthest) : 0;
        }

        return (centre, spread);
    }

    /// <summary>Subtracts from a column its line over another, as the peers alone draw it.</summary>
    private static void TakeOut(ReadOnlySpan<double> cause, Span<double> column)
    {
        var (product, square) = (0.0, 0.0);
        for (var peer = 0; peer < column.Length - 1; peer++)
        {
            (product, square) = (product + (cause[peer] * column[peer]), square + (cause[peer] * cause[peer]));
        }

        for (var i = 0; i < column.Length && square > 0; i++)
        {
            column[i] = Math.Clamp(column[i] - (product / square * cause[i]), -Farthest, Farthest);
        }
    }

    /// <summary>Finds the key's offsets from its nearest peers' centroid, and gives their inner distance.</summary>
    private double OffsetsFromNeighbours(Span<double> offsets)
    {
        Span<(double Distance, int Peer)> nearest = stackalloc (double, int)[_peers.Count];
        for (var j = 0; j < offsets.Length; j++)
        {
            var column = Column(j);
            for (var peer = 0; peer < nearest.Length; peer++)
            {
                var gap = column[peer] - column[^1];
                nearest[peer] = (nearest[peer].Distance + (gap * gap), peer);
            }
        }

        nearest.Sort();
        nearest = nearest[..Math.Max(FewestNeighbours, nearest.Length / PeersPerNeighbour)];
        var inner = 0.0;
        for (var j = 0; j < offsets.Length; j++)
        {
            var column = Column(j);
            var centroid = 0.0;
            foreach (var (_, peer) in nearest)
            {
                centroid += column[peer] / nearest.Length;
            }

            foreach (var (_, peer) in nearest)
            {
                inner += 2 * (column[peer] - centroid) * (column[peer] - centroid) / (nearest.Length - 1);
            }

            offsets[j] = column[^1] - centroid;
        }

        return inner;
    }
}
