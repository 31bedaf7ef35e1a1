using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using Serilog;
using Serilog.Events;

namespace Ldof.Pipeline.Watching;

/// <summary>
/// Logs why a worker that looks fine may never alert, and how it is getting on, without flooding the log.
/// </summary>
internal sealed class StreamLog(Counters counters, DetectorDefinition detector, ILogger log, TimeProvider time)
    : IDetectionWatcher
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Reminder = TimeSpan.FromMinutes(1);

    /// <summary>With nothing valid before, one rejection is enough to say that all are.</summary>
    private const int TellingRejections = 20;

    /// <summary>Until so many keys could have warmed up, cold windows are only the usual start.</summary>
    private const int FewKeys = 20;

    private const string RateAdvice = ". If records come in bursts with one timestamp, give --time for rate()";

    private readonly string _prefix = PrefixFor(detector.Name);
    private readonly Dictionary<object, long> _saidAt = new() { [nameof(SumUp)] = time.GetTimestamp() };
    private Rejection? _lastRejection;
    private (long Events, long Rejected) _seen;
    private long _summedUp;
    private long _late;
    private long _leftOut;
    private bool _hasWarnedOfKeys;
    private string? _newValueWarning;

    public void OnBatch(in WatchedBatch batch)
    {
    }

    public void OnRejected(RecordSource source, Rejection rejection)
    {
        _lastRejection = rejection;
        if (IsDue(rejection.Reason))
        {
            log.Warning(
                _prefix + "Rejected {Source:l} as {Reason:l}: {Detail:l} Others like it are logged once a minute; "
                + "all go to the dead-letter topic",
                source.Id, rejection.Reason.Code(), rejection.Detail);
        }
    }

    /// <summary>Looks at the totals every few seconds, until disposed of.</summary>
    public static IDisposable Start(List<StreamLog> logs, TimeProvider time) =>
        time.CreateTimer(_ => logs.ForEach(each => each.Check()), null, Interval, Interval);

    /// <summary>Starts a log line that is about one detector.</summary>
    public static string PrefixFor(string? detector) => detector is null ? "" : $"Detector {detector}: ";

    public void SumUp()
    {
        _summedUp = counters.Valid + counters.Rejected;
        log.Information(
            _prefix + "{Funnel:l} Rejected: {Rejected}. Tombstones: {Tombstones}.",
            SummaryText.Funnel(counters), counters.Rejected, counters[Counted.Tombstones]);
    }

    private void Check()
    {
        var events = counters[Counted.Events] + counters[Counted.Aggregated];
        var rejected = counters.Rejected;
        WarnIfLeftOut(events);
        if (counters.KeyWarning is { } warning && !_hasWarnedOfKeys)
        {
            _hasWarnedOfKeys = true;
            log.Warning(_prefix + "{Warning:l}", warning);
        }

        if (SummaryText.NewValueWarning(counters, detector.Options) is { } quiet && quiet != _newValueWarning
            && IsDue(Counted.AlwaysNew))
        {
            _newValueWarning = quiet;
            log.Warning(_prefix + "{Warning:l}", quiet);
        }

        var leftOut = counters[Counted.Evictions] + counters[Counted.Unwatched];
        if (leftOut > _leftOut && IsDue(Counted.Unwatched))
        {
            _leftOut = leftOut;
            log.Warning(_prefix + "{Warning:l}", SummaryText.RoomWarning(counters, detector.Options));
        }

        if (events != _seen.Events)
        {
            WarnIfCold(counters.Points);
            _seen = (events, rejected);
        }
        else if (rejected - _seen.Rejected >= (events == 0 ? 1 : TellingRejections) && IsDue(nameof(OnRejected)))
        {
            log.Warning(
                _prefix + "Every record is being rejected ({Count} in a row), so nothing is scored. "
                + "The last: {Detail:l} Once that is mended, a new --group scores them again",
                rejected - _seen.Rejected, _lastRejection?.Detail);
            _seen = (events, rejected);
        }

        if (counters.Valid + rejected != _summedUp && IsDue(nameof(SumUp)))
        {
            SumUp();
        }
    }

    private void WarnIfLeftOut(long used)
    {
        var filtered = counters[Counted.Filtered];
        if (used == 0 && filtered >= TellingRejections && IsDue(Counted.Filtered))
        {
            log.Warning(
                _prefix + "All {Count} records so far were filtered out. If that is not meant, check the fields and "
                + "values in --where and --unnest",
                filtered);
        }

        var late = counters[Counted.Late];
        if (late > _late && IsDue(Counted.Late))
        {
            log.Warning(
                _prefix + (detector.Intervals is null
                    ? "{Count} records were over ten minutes behind their key's time, and were left out"
                    : "{Count} records came after their intervals had closed, and were left out. To wait longer, "
                        + "raise --grace"),
                late - _late);
            _late = late;
        }
    }

    private void WarnIfCold(long events)
    {
        var needed = MethodChoice.For(detector).Needs.EventsToWarm;
        var mayLackTime = detector is { Formulas.NeedsTime: true, Intervals: null, Options.TimeField: null };
        if (counters[Counted.WarmWindows] == 0 && counters[Counted.Unscored] == events && IsDue(nameof(WarnIfCold)))
        {
            log.Write(
                events > FewKeys * needed ? LogEventLevel.Warning : LogEventLevel.Information,
                _prefix + "No window has warmed up after {Events} {Unit:l}, so nothing is scored yet: a key needs "
                + "{Needed} in one partition. If this lasts, choose a --key with fewer values, or lower --k"
                + (mayLackTime ? RateAdvice : ""),
                events, detector.Intervals is null ? "events" : "intervals", needed);
        }
    }

    private bool IsDue(object subject)
    {
        lock (_saidAt)
        {
            if (_saidAt.TryGetValue(subject, out var saidAt) && time.GetElapsedTime(saidAt) < Reminder)
            {
                return false;
            }

            _saidAt[subject] = time.GetTimestamp();
            return true;
        }
    }
}
