using System.Diagnostics;

namespace Ldof.Host.Terminals;

/// <summary>
/// One line that shows how far long work has come. It appears only on a terminal, and only after a moment.
/// </summary>
internal sealed class ProgressLine(ConsoleEnvironment terminal) : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(400);

    private readonly Lock _gate = new();
    private long _shownAt = Stopwatch.GetTimestamp();
    private bool _visible;

    /// <param name="fraction">Null when the end is not known.</param>
    public void Show(string doing, long rows, double? fraction)
    {
        if (terminal.ErrorIsTerminal && Stopwatch.GetElapsedTime(Volatile.Read(ref _shownAt)) > Interval)
        {
            lock (_gate)
            {
                (_shownAt, _visible) = (Stopwatch.GetTimestamp(), true);
                terminal.Error.Write(
                    $"\r{doing}: {rows:N0} rows{(fraction is { } part ? $", {part * 100:0}%" : "")}\e[K");
            }
        }
    }

    /// <summary>Makes way for other output.</summary>
    public void Clear()
    {
        lock (_gate)
        {
            if (_visible)
            {
                terminal.Error.Write("\r\e[K");
                _visible = false;
            }
        }
    }

    public void Dispose() => Clear();
}
