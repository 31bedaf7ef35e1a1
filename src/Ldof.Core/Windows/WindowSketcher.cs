using System.Numerics;
using System.Runtime.CompilerServices;
using Ldof.Core.Numerics;
using Ldof.Core.Search;

namespace Ldof.Core.Windows;

/// <summary>
/// Keeps a window's sketch up to date. A small window is one flat ring, and so is one whose points fill so many
/// dimensions that boxes rule little out. Any other gathers its newest points in a flat block and turns each full block
/// into a tree. Trees merge as they age, so a search meets O(log window) of them, and go with their last point.
/// </summary>
internal struct WindowSketcher
{
    /// <summary>Below this many points a scan beats building and walking trees.</summary>
    public const int TreesFrom = 4096;

    private const int SmallestTree = BoxTree.NodeSize;

    /// <summary>So many trees of one size are rebuilt as one.</summary>
    private const int Merge = 4;

    /// <summary>Where trees did not help, the window turns over so many times before they are tried again.</summary>
    private const int FlatTurnovers = 8;

    private Sketch? _sketch;
    private long _flatUntil;
    private long _end;

    /// <summary>The ring whose slots the flat block mirrors, so that its pins protect both. Null with trees.</summary>
    private RowRing? _mirrored;

    /// <summary>A tree stays whole until its last point leaves, so it holds at most half of the window.</summary>
    public static int LargestTree(int count) => Math.Max(SmallestTree, 1 << BitOperations.Log2((uint)count / 2));

    /// <summary>A sketch that covers the points from start up to end.</summary>
    [MethodImpl(Hot.Path)]
    public Sketch CatchUp(RowRing ring, long start, long end, ReadOnlySpan<double> scales)
    {
        var count = (int)(end - start);
        if (_sketch is { Record.TreesHelp: false })
        {
            _flatUntil = end + ((long)FlatTurnovers * count);
        }

        // The gap between the two sizes keeps a window that hovers near one from being sketched over and over.
        var large = count >= (_sketch is { Trees.Length: > 0 } ? TreesFrom / 2 : TreesFrom);
        var mirrored = large && end >= _flatUntil ? null : ring;
        if (_sketch is null || mirrored != _mirrored || _end < start || _sketch.Record.IsTooBlurred(count))
        {
            _mirrored = mirrored;
            var frame = new Frame(ring.Range(Math.Max(start, end - Group.Size), end), scales);
            var flat = new FlatBlock(start, _mirrored?.Capacity ?? SmallestTree, ring.Dimensions);
            _sketch = new Sketch(frame, [], flat);
            _end = start;
        }

        if (_mirrored is null && end - _sketch.Flat!.First > _sketch.Flat.Capacity)
        {
            _sketch = WithNewTrees(_sketch, ring, start, end);
            _end = _sketch.Flat!.First;
        }

        for (; _end < end; _end++)
        {
            _sketch.Flat!.Write(_end, ring.Point(_end), _sketch.Frame);
        }

        return _sketch;
    }

    private static Sketch WithNewTrees(Sketch sketch, RowRing ring, long start, long end)
    {
        var old = new Queue<BoxTree>(sketch.Trees.Where(tree => tree.End > start));
        var first = old.Count > 0 ? old.Peek().First : Math.Max(start, sketch.Flat!.First);
        List<BoxTree> trees = [];
        for (; end - first > SmallestTree; first = trees[^1].End)
        {
            var size = LargestTree((int)(end - start));
            while (size >= end - first)
            {
                size = Math.Max(SmallestTree, size / Merge);
            }

            while (old.Count > 0 && old.Peek().First < first)
            {
                old.Dequeue();
            }

            var keep = old.TryPeek(out var tree) && tree.First == first && (tree.Count >= size || first < start);
            trees.Add(keep ? tree! : new BoxTree(ring.Range(first, first + size), first, sketch.Frame));
        }

        return sketch with { Trees = [.. trees], Flat = new FlatBlock(first, SmallestTree, ring.Dimensions) };
    }
}
