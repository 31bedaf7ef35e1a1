using System.Runtime.CompilerServices;
using Ldof.Core.Batches;
using Ldof.Core.Incidents;
using Ldof.Core.Numerics;
using Ldof.Core.Options;
using Ldof.Core.Preparing.Peers;
using Ldof.Core.State;

namespace Ldof.Core.Monitoring;

/// <summary>
/// A key's windows, and a log of its latest events. The windows are a function of the events alone, and of no option
/// that keeps saved state. So a checkpoint holds just the new events, and a key that is too young to be judged needs no
/// windows yet.
/// </summary>
internal sealed class LoggedWindows(int features, DetectorDefinition detector) : ISavedState
{
    /// <summary>With more events than this since the last save, the windows are the smaller of the two.</summary>
    private const int MostEvents = 1500;

    /// <summary>A restore adds so many at once, as fetching a key's windows costs more than an event does.</summary>
    private const int EventsAtOnce = 32;

    /// <summary>A log of no more is used again if it was well filled. Garbage in so many keys is costly.</summary>
    private const int KeptEvents = 64;

    /// <summary>An event's time and its count of records come before its inputs.</summary>
    private const int Header = 2;

    private const long NoTime = -1;

    private readonly int _width =
        Header + features + (detector.Options.Peers is null ? 0 : features * PeerStanding.Numbers);

    private MonitorWindows? _windows;
    private FormerWindows? _former;
    private double[] _log = [];
    private int _count;

    // How many of the log's events the windows have had, and how many a checkpoint has.
    private int _added;
    private int _saved;

    /// <summary>Whether the log has all since the last save. Windows that are never saved keep none.</summary>
    private bool _isLogging;

    public static KeySection<LoggedWindows> Section { get; } =
        new(tag: 20, version: 2, (detector, features) => new(features, detector));

    public bool HasNews => !_isLogging || _saved < _count;

    /// <summary>The windows, to which the caller must add the event; null if it is too early to be judged.</summary>
    [MethodImpl(Hot.Inline)]
    public MonitorWindows? Take(in MonitorEvent next)
    {
        if (IsTooEarly(next))
        {
            Append(next);
            return null;
        }

        var windows = _added < _count || _windows is null ? CatchUp() : _windows;
        if (_isLogging)
        {
            Append(next);
            _added = _count;
            _isLogging = _count <= MostEvents;
            DropUsed();
        }

        return windows;
    }

    /// <summary>Ends a restore of version 1.</summary>
    /// <param name="incident">The key's open one.</param>
    public void Upgrade(Incident? incident)
    {
        if (_former is not null)
        {
            _former.HandOver(_windows = new MonitorWindows(features, detector), incident);
            _former = null;
        }
    }

    public void Save(StateWriter state, bool whole)
    {
        if (_windows is not null && (whole || !_isLogging))
        {
            state.WriteOptional(null);
            CatchUp().Save(state);
        }
        else
        {
            SaveEvents(state, from: whole ? 0 : _saved);
        }

        (_saved, _isLogging) = (_count, true);
        DropUsed();
    }

    public void Load(StateReader state, int version)
    {
        if (version == 1)
        {
            (_former ??= new FormerWindows(features, detector)).Load(state);
            return;
        }

        if (state.ReadOptional() is { } events)
        {
            StateReader.Require(events <= MostEvents && _former is null, "part of a window is missing");
            LoadEvents(state, events);
        }
        else
        {
            (_windows, _former, _added) = (new MonitorWindows(features, detector), null, _count);
            _windows.Load(state);
        }

        (_saved, _isLogging) = (_count, true);
        DropUsed();
        if (_count >= EventsAtOnce)
        {
            CatchUp();
        }
    }

    /// <summary>Peers judge a newcomer sooner. A key that is seen once is not judged by its empty intervals.</summary>
    [MethodImpl(Hot.Inline)]
    private bool IsTooEarly(in MonitorEvent next)
    {
        var earlier = (_windows?.Events ?? 0) + _count - _added;
        return earlier <= IntervalOptions.MostEmptyAtFirst
            && (next.Records == 0 || earlier < (detector.Options.Peers is null ? MonitorWindows.EventsToWarm - 1 : 1));
    }

    private void Append(in MonitorEvent next)
    {
        if (_log.Length == _count * _width)
        {
            Array.Resize(ref _log, (_count + (_count / 2) + 1) * _width);
        }

        var row = _log.AsSpan(_count++ * _width, _width);
        (row[0], row[1]) = (BitConverter.Int64BitsToDouble(next.Time ?? NoTime), next.Records);
        next.Inputs.CopyTo(row[Header..]);
    }

    private MonitorEvent EventAt(int index)
    {
        var row = _log.AsSpan(index * _width, _width);
        var time = BitConverter.DoubleToInt64Bits(row[0]);
        return new MonitorEvent(row[Header..], time == NoTime ? null : time, (long)row[1]);
    }

    private MonitorWindows CatchUp()
    {
        _windows ??= new MonitorWindows(features, detector);
        var (bands, found) = (new Band[features], new List<Departure>());
        for (; _added < _count; _added++, found.Clear())
        {
            _windows.Add(EventAt(_added), bandScore: 0, bands, found);
        }

        DropUsed();
        return _windows;
    }

    [MethodImpl(Hot.Inline)]
    private void DropUsed()
    {
        if (_added == _count && (_saved == _count || !_isLogging))
        {
            if (_log.Length > (_isLogging ? Math.Min(4 * (_count + 1), KeptEvents) * _width : 0))
            {
                _log = [];
            }

            (_count, _added, _saved) = (0, 0, 0);
        }
    }

    private void SaveEvents(StateWriter state, int from)
    {
        state.WriteOptional(_count - from);
        for (var (index, last) = (from, 0L); index < _count; index++)
        {
            var next = EventAt(index);
            state.Write((2 * next.Records) + (next.Time is null ? 0 : 1));
            if (next.Time is { } time)
            {
                state.WriteTime(time, near: last);
                last = time;
            }

            state.Write(next.Inputs);
        }
    }

    private void LoadEvents(StateReader state, long events)
    {
        var inputs = _width <= 64 ? stackalloc double[_width - Header] : new double[_width - Header];
        for (var last = 0L; events > 0; events--)
        {
            var (records, hasTime) = Math.DivRem(state.ReadNumber(uint.MaxValue), 2);
            long? time = hasTime == 1 ? last = state.ReadTime(near: last) : null;
            state.ReadFinite(inputs[..features]);
            state.Read(inputs[features..]);
            StateReader.Require(
                !inputs.ContainsAny(double.NegativeInfinity, double.PositiveInfinity), "a value is not finite");
            Append(new MonitorEvent(inputs, time, records));
        }
    }
}
