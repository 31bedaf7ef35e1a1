using System.IO.Hashing;
using System.Runtime.InteropServices;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Novelty;

/// <summary>
/// The hashes that were met last: at least <see cref="Generation"/> different ones, and at most twice as many.
/// </summary>
internal sealed class RecentSet : LoggedState
{
    public const int Generation = 5000;

    private HashSet<double> _young = [];
    private HashSet<double> _old = [];

    public override int Size => _young.Count + _old.Count;

    /// <summary>A whole number that a double holds exactly. Saved state holds these, so it must never change.</summary>
    public static double HashOf(string text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan())) >> 11;

    public bool Has(double hash) => _young.Contains(hash) || _old.Contains(hash);

    /// <summary>Makes it recent, and tells whether it was there.</summary>
    public bool Meet(double hash)
    {
        if (_young.Contains(hash))
        {
            return true;
        }

        var wasThere = _old.Contains(hash);
        Add(hash);
        return wasThere;
    }

    protected override void Include(double value)
    {
        if (_young.Count == Generation)
        {
            (_old, _young) = (_young, []);
        }

        _young.Add(value);
    }

    protected override void SaveSnapshot(StateWriter state)
    {
        foreach (var hashes in (ReadOnlySpan<HashSet<double>>)[_old, _young])
        {
            state.Write(hashes.Count);
            state.Write([.. hashes]);
        }
    }

    protected override void LoadSnapshot(StateReader state)
    {
        _old = [.. state.ReadFiniteArray(state.ReadNumber(Generation))];
        _young = [.. state.ReadFiniteArray(state.ReadNumber(Generation))];
    }
}
