using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring.Memory;

/// <summary>The highs or the lows of a window's blocks, and how far they reach.</summary>
/// <param name="sign">Lows are kept turned over, so that the farthest out are the highest on either side.</param>
internal sealed class BlockEnds(int sign)
{
    /// <summary>A bound leaves out one block in so many.</summary>
    private const int BlocksPerOutlier = 10;

    /// <summary>The tail reaches to so many times the k-th block.</summary>
    private const int FarNeighbours = 4;

    private PackedNumbers _ends = new();
    private short _near;
    private short _bound;
    private short _far;
    private short _median;

    /// <summary>The k-th farthest, which is thus the k-th nearest neighbour of any number beyond it.</summary>
    public double Near { get; private set; }

    /// <summary>Few blocks reach farther.</summary>
    public double Bound { get; private set; }

    /// <summary>The room from the k-th to a later one, which is wide on a ragged series.</summary>
    public double Tail { get; private set; }

    public double Median { get; private set; }

    public int Room => _ends.Length;

    public double Origin => sign * _ends.Origin;

    public double this[int place] => sign * _ends[place];

    public int CountAsFar(double number) => _ends.CountFrom(sign * number);

    public bool Resolves(double size) => _ends.Resolves(size);

    public void Restart(double origin, double size) => _ends = PackedNumbers.Around(sign * origin, size, length: 0);

    public void MoveTo(double origin) => _ends = _ends.MovedTo(sign * origin);

    public void GrowTo(int room) => _ends.GrowTo(room);

    public void Clear(int place) => _ends.Clear(place);

    /// <summary>
    /// Puts a block in the place of one that has left, or of none, and measures what that has changed.
    /// </summary>
    /// <param name="blocks">With it; 0 while they are too few to measure.</param>
    [MethodImpl(Hot.Path)]
    public void Put(int place, double end, int blocks, int k)
    {
        var left = _ends.CodeAt(place);
        _ends[place] = sign * end;
        if (blocks > 0)
        {
            Measure(blocks, k, left, _ends.CodeAt(place));
        }
    }

    public void Measure(int blocks, int k) => Measure(blocks, k, PackedNumbers.Unset, PackedNumbers.Unset);

    public void Save(StateWriter state) => _ends.Save(state);

    public void Load(StateReader state, int most) => _ends = PackedNumbers.Load(state, most);

    [MethodImpl(Hot.Path)]
    private void Measure(int blocks, int k, short left, short entered)
    {
        Near = Follow(ref _near, k - 1);
        Bound = Follow(ref _bound, (blocks - 1) / BlocksPerOutlier);
        Tail = sign * (Near - Follow(ref _far, (FarNeighbours * k) - 1));
        Median = Follow(ref _median, blocks / 2);

        // In a full window, a rank stays where it is unless one block has crossed it.
        double Follow(ref short code, int rank)
        {
            var stays = left != PackedNumbers.Unset && (left == entered || (left - code) * (long)(entered - code) > 0);
            code = stays ? code : _ends.CodeOfRank(rank, code);
            return sign * _ends.Decode(code);
        }
    }
}
