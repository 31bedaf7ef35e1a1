using Ldof.Core.State;

namespace Ldof.Core.Preparing.Peers;

/// <summary>The latest point of each of the keys of a group that sent last, which stand for all of it.</summary>
internal sealed class LatestPeers(int features) : ISavedState
{
    public const int Most = 48;

    /// <summary>A peer has gone quiet once a key has sent so many times since.</summary>
    private const int QuietTurns = 3;

    /// <summary>Oldest first.</summary>
    private readonly List<(long Key, long Number, double[] Values)> _members = [];

    public static KeySection<LatestPeers> Section { get; } = new(tag: 28, version: 1, (_, features) => new(features));

    /// <summary>Takes a key's point, and lists the others' that are of that moment.</summary>
    /// <param name="number">Of the point among the group's.</param>
    public void Exchange(long key, long number, ReadOnlySpan<double> values, List<double[]> others)
    {
        var own = _members.Count - 1;
        while (own >= 0 && _members[own].Key != key)
        {
            own--;
        }

        var oldest = own < 0 ? 0 : number - (QuietTurns * (number - _members[own].Number));
        var leaving = own < 0 && _members.Count == Most ? 0 : own;
        var kept = leaving < 0 ? new double[features] : _members[leaving].Values;
        _members.RemoveRange(Math.Max(leaving, 0), leaving < 0 ? 0 : 1);
        others.Clear();
        foreach (var member in _members)
        {
            if (member.Number >= oldest)
            {
                others.Add(member.Values);
            }
        }

        values.CopyTo(kept);
        _members.Add((key, number, kept));
    }

    public void Save(StateWriter state, bool whole)
    {
        state.Write(_members.Count);
        foreach (var (key, number, values) in _members)
        {
            state.Write(key);
            state.Write(number);
            state.Write(values);
        }
    }

    public void Load(StateReader state, int version)
    {
        _members.Clear();
        for (var left = state.ReadNumber(Most); left > 0; left--)
        {
            _members.Add((state.ReadNumber(), state.ReadNumber(), state.ReadFiniteArray(features)));
        }
    }
}
