using System.Runtime.CompilerServices;
using Ldof.Core.Keys;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Peers;

/// <summary>Works out how each point stands to the latest points of its peers. It serves one partition.</summary>
internal sealed class PeerComparer(PerKey<LatestPeers> groups)
{
    private const int FewestPeers = 4;

    /// <summary>One peer in so many is a neighbour, and at least three are.</summary>
    private const int PeersPerNeighbour = 3;

    /// <summary>In the peers' spreads. A few neighbours may be very close by chance.</summary>
    private const double LeastInnerDistance = 0.25;

    /// <summary>A key is a newcomer if its peers have each had so many events more.</summary>
    private const int HeadStart = 30;

    /// <summary>Keeps every sum of squares finite.</summary>
    private const double Farthest = 1e100;

    private readonly List<double[]> _peers = [];
    private double[] _numbers = [];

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
        if (_peers.Count < FewestPeers)
        {
            Array.Fill(_numbers, double.NaN);
            return _numbers;
        }

        Span<(double Median, double Spread)> features = stackalloc (double, double)[values.Length];
        Span<double> distances = stackalloc double[_peers.Count];
        for (var j = 0; j < values.Length; j++)
        {
            features[j] = MedianAndSpread(j);
            for (var peer = 0; peer < distances.Length; peer++)
            {
                distances[peer] += Square(Scaled(_peers[peer][j] - values[j], features[j].Spread));
            }
        }

        Span<(double Distance, int Peer)> nearest = stackalloc (double, int)[distances.Length];
        for (var peer = 0; peer < distances.Length; peer++)
        {
            nearest[peer] = (distances[peer], peer);
        }

        nearest.Sort();
        nearest = nearest[..Math.Max(PeersPerNeighbour, distances.Length / PeersPerNeighbour)];
        Span<double> centroid = stackalloc double[values.Length];
        var inner = 0.0;
        for (var j = 0; j < values.Length; j++)
        {
            foreach (var (_, peer) in nearest)
            {
                centroid[j] += _peers[peer][j] / nearest.Length;
            }

            foreach (var (_, peer) in nearest)
            {
                inner += 2 * Square(Scaled(_peers[peer][j] - centroid[j], features[j].Spread)) / (nearest.Length - 1);
            }
        }

        var isNewcomer = group.Events / (_peers.Count + 1) > key.Events + HeadStart;
        for (var j = 0; j < values.Length; j++)
        {
            var distance =
                Scaled(values[j] - centroid[j], features[j].Spread) / Math.Sqrt(Math.Max(inner, LeastInnerDistance));
            new PeerStanding(features[j].Median, centroid[j], distance, isNewcomer).Write(_numbers, j);
        }

        return _numbers;
    }

    private static double Square(double x) => x * x;

    /// <summary>A feature on which most peers agree has no scale, and is left to the check of its offset.</summary>
    private static double Scaled(double offset, double spread) =>
        spread > 0 ? Math.Clamp(offset / spread, -Farthest, Farthest) : 0;

    /// <summary>The spread is the range of their middle half.</summary>
    private (double Median, double Spread) MedianAndSpread(int feature)
    {
        Span<double> sorted = stackalloc double[_peers.Count];
        for (var peer = 0; peer < sorted.Length; peer++)
        {
            sorted[peer] = _peers[peer][feature];
        }

        sorted.Sort();
        var quarter = sorted.Length / 4;
        var median = (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
        return (median, sorted[^(quarter + 1)] - sorted[quarter]);
    }
}
