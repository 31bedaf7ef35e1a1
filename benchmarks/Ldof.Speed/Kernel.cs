using Ldof.Core;
using Ldof.Core.Scoring;
using Ldof.Core.Windows;

namespace Ldof.Speed;

/// <summary>Arrival scoring on this thread with nothing around it: append, drop, rescale, search and score.</summary>
internal sealed class Kernel
{
    public static readonly ScoringOptions Options = new();

    private readonly Data _data;
    private readonly int _size;
    private readonly PointWindow[] _windows;
    private readonly ArrivalScorer _scorer = new(Options);
    private readonly ViewArena _arena = new();
    private long _events;

    /// <summary>Starts with full windows. Events go to the keys in turn, and the data repeats.</summary>
    public Kernel(Data data, int size, int keys = 1)
    {
        (_data, _size) = (data, size);
        _windows = [.. Enumerable.Range(0, keys).Select(_ => new PointWindow(data.Features, Options, size))];
        while (_events < (long)keys * (size - 1))
        {
            Append();
        }

        for (var key = 0; key < keys; key++)
        {
            Next();
        }
    }

    public PointScore Last { get; private set; }

    /// <summary>Processor seconds for one step, over a run of at least so many seconds.</summary>
    public static double SecondsPer(Action step, double least = 0.5)
    {
        var (start, steps, seconds) = (Environment.CpuUsage.TotalTime, 0, 0.0);
        for (; seconds < least; seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds)
        {
            for (var i = 0; i < 1024; i++, steps++)
            {
                step();
            }
        }

        return seconds / steps;
    }

    public double SecondsPerEvent() => SecondsPer(Next);

    public void Next()
    {
        var window = Append();
        var view = window.View(window.Start, _arena);
        Last = _scorer.Score(view);
        view.Release();
        _arena.Reset();
    }

    private PointWindow Append()
    {
        var window = _windows[_events % _windows.Length];
        window.Append(_data[(int)(_events++ % _data.Count)]);
        window.DropBefore(window.End - _size);
        return window;
    }
}
