using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Methods;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Deciding;

/// <summary>
/// Keeps one partition's pruned points from the deciding stage. Only an incident has a use for them, to tell when it is
/// over, so a key's points pass from each of its candidates on, until the deciding stage has said that it is calm.
/// That word may come some batches late, which costs a few readings and changes no result.
/// </summary>
/// <param name="followsIncidents">Without it, nothing but candidates passes.</param>
internal sealed class Sieve(bool followsIncidents)
{
    private const long NotFollowed = long.MinValue;

    private readonly ConcurrentQueue<Rulings> _rulings = [];

    /// <summary>By slot: the key, and the number of the point for whose sake it is followed.</summary>
    private (KeyHandle? Key, long Since)[] _followed = [];

    /// <summary>Takes each batch in order.</summary>
    [MethodImpl(Hot.Path)]
    public Survivors Pass(Points points, Scores scores)
    {
        ReleaseCalmKeys();
        List<Reading> readings = new(scores.Candidates.Count);
        var next = 0;
        foreach (var candidate in scores.Candidates.OrderBy(candidate => candidate.Place))
        {
            PassFollowed(points, scores, next, candidate.Place, readings);
            readings.Add(Read(points, scores, candidate.Place, candidate));
            next = candidate.Place + 1;
            if (followsIncidents)
            {
                FollowedSince(points.All[candidate.Place]) = points.All[candidate.Place].Number;
            }
        }

        PassFollowed(points, scores, next, points.All.Length, readings);
        return new Survivors(points.Context, readings, points.End);
    }

    /// <summary>Any thread may call.</summary>
    public void Hear(Rulings rulings) => _rulings.Enqueue(rulings);

    private static Reading Read(Points points, Scores scores, int place, Candidate? candidate)
    {
        var (scored, own) = points.SlicesOf(points.All[place]);
        var bands = scores.Bands.IsEmpty ? default : scores.Bands[place];
        return new Reading(place, points.All[place], scored, own, bands, candidate);
    }

    [MethodImpl(Hot.Path)]
    private void PassFollowed(Points points, Scores scores, int from, int end, List<Reading> readings)
    {
        var all = points.All;
        for (var place = from; place < end && followsIncidents; place++)
        {
            if (all[place].Dimensions > 0 && FollowedSince(all[place]) != NotFollowed)
            {
                readings.Add(Read(points, scores, place, candidate: null));
            }
        }
    }

    /// <summary>A key's first point here is followed too, as it may have been restored with an incident.</summary>
    [MethodImpl(Hot.Inline)]
    private ref long FollowedSince(in Point point)
    {
        var slot = point.Key.Slot;
        if (slot >= _followed.Length)
        {
            Array.Resize(ref _followed, slot + (slot / 2) + 1);
        }

        if (_followed[slot].Key != point.Key)
        {
            _followed[slot] = (point.Key, point.Number);
        }

        return ref _followed[slot].Since;
    }

    private void ReleaseCalmKeys()
    {
        while (_rulings.TryDequeue(out var rulings))
        {
            foreach (var (key, number) in rulings.Calm)
            {
                if (_followed[key.Slot].Key == key && _followed[key.Slot].Since <= number)
                {
                    _followed[key.Slot].Since = NotFollowed;
                }
            }
        }
    }
}
