using System.Runtime.CompilerServices;
using Ldof.Core.Incidents;
using Ldof.Core.Numerics;
using Ldof.Core.Scoring;
using static Ldof.Core.Monitoring.MonitorConstants;

namespace Ldof.Core.Monitoring;

/// <summary>Searches a view's windows for the event's neighbours. Each thread needs its own.</summary>
internal sealed class MonitorScorer(ScoringOptions options, Lazy<ArrivalScorer> kernel)
{
    private readonly CombinationScorer _combinations = new(options, kernel);
    private readonly double[] _distances = new double[WindowBlocks];
    private readonly List<Departure> _departures = [];
    private readonly HashSet<int> _excused = [];

    [MethodImpl(Hot.Path)]
    public MonitorScore Score(in MonitorView view)
    {
        _departures.Clear();
        _excused.Clear();
        foreach (ref readonly var suspect in view.Suspects.AsSpan())
        {
            if (suspect.IsExcused && (view.Points is null || _excused.Contains(suspect.Departure.Feature)))
            {
                continue;
            }

            var departure = Search(suspect);
            if (departure.Score >= Pruned && suspect.IsExcused)
            {
                _excused.Add(departure.Feature);
            }
            else if (departure.Score >= Pruned)
            {
                KeepStrongest(departure);
            }
        }

        var combination = view.Points is { } points ? _combinations.Score(points, _excused) : null;
        return new MonitorScore(_departures.Count > 0 ? [.. _departures] : null, view.Recent, combination);
    }

    /// <summary>Scores by the distance to the k-th nearest block, which is 0 for a block that went as far.</summary>
    [MethodImpl(Hot.Path)]
    private Departure Search(in Suspect suspect)
    {
        var blocks = suspect.Blocks.Span;
        var distances = _distances.AsSpan(0, blocks.Length / 2);
        var side = suspect.Sign > 0 ? 1 : 0;
        var rank = 1;
        for (var i = 0; i < distances.Length; i++)
        {
            distances[i] = double.MaxNative(0, suspect.Sign * (suspect.Number - blocks[(2 * i) + side]));
            rank += distances[i] == 0 ? 1 : 0;
        }

        var lately = Selection.Place(distances[Math.Max(0, distances.Length - LatestBlocks)..], 1);
        var k = Math.Max(1, distances.Length / BlocksPerNeighbour);
        var far = Selection.Place(distances, (FarNeighbours * k) - 1);
        var near = Selection.Place(distances[..(FarNeighbours * k)], k - 1);
        var yardstick = suspect.Limit * (suspect.Width + (TailWeight * (far - near)));
        if (yardstick == 0)
        {
            yardstick = near / FirstMoveScore;
        }

        double InYardsticks(double distance) => distance > 0 ? Math.Min(distance / yardstick, HighestScore) : 0;
        return suspect.Departure with
        {
            Score = InYardsticks(near),
            FreshScore = InYardsticks(Math.Min(near, lately)),
            Terms = new SearchTerms(near, yardstick, k, distances.Length + 1, rank),
        };
    }

    /// <summary>Suspects come feature by feature.</summary>
    private void KeepStrongest(in Departure departure)
    {
        if (_departures.Count == 0 || _departures[^1].Feature != departure.Feature)
        {
            _departures.Add(departure);
        }
        else
        {
            var kept = _departures[^1];
            var strongest = departure.Score > kept.Score ? departure : kept;
            _departures[^1] = strongest with { FreshScore = Math.Max(departure.FreshScore, kept.FreshScore) };
        }
    }
}
