using System.Runtime.CompilerServices;
using NodaTime;

namespace Ldof.Core;

/// <summary>
/// The wall clock of a time zone. The zone rules ship with the program, so every worker agrees on them, also in an
/// image that has none. Any thread may call.
/// </summary>
internal sealed class LocalClock
{
    private const string UtcName = "UTC";

    private readonly Func<long, Period>? _periodAt;
    private Period _latest = new(0, 0, 0);

    private LocalClock(string name, Func<long, Period>? periodAt)
    {
        Name = name;
        _periodAt = periodAt;
    }

    public static LocalClock Utc { get; } = new(UtcName, periodAt: null);

    public static IReadOnlyCollection<string> Names => DateTimeZoneProviders.Tzdb.Ids;

    public string Name { get; }

    /// <summary>Null for a name that is no IANA zone.</summary>
    public static LocalClock? Find(string name) =>
        name.Equals(UtcName, StringComparison.OrdinalIgnoreCase) ? Utc : FindInDatabase(name);

    /// <summary>The zone of <c>--timezone</c>, which is UTC if none is named.</summary>
    public static LocalClock Named(string? name) => name is null ? Utc : Find(name) ?? throw new UsageException(
        $"--timezone {SafeText.Quote(name)} is no zone. Use a name such as Europe/Berlin."
        + Spelling.Suggestion(name, Names));

    /// <summary>What the wall clock shows at a time, both in ticks.</summary>
    public long ToLocal(long utc)
    {
        if (_periodAt is null)
        {
            return utc;
        }

        var period = _latest;
        if (utc < period.Start || utc >= period.End)
        {
            period = _periodAt(utc);
            _latest = period;
        }

        return Math.Clamp(utc + period.Offset, 0, DateTime.MaxValue.Ticks);
    }

    public override string ToString() => Name;

    // Apart, so that a run in UTC does not load the database.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static LocalClock? FindInDatabase(string name) =>
        Names.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } known
            ? new LocalClock(known, utc => PeriodAt(DateTimeZoneProviders.Tzdb[known], utc))
            : null;

    private static Period PeriodAt(DateTimeZone zone, long utc)
    {
        var epoch = DateTime.UnixEpoch.Ticks;
        var interval = zone.GetZoneInterval(Instant.FromUnixTimeTicks(utc - epoch));
        return new Period(
            interval.HasStart ? interval.Start.ToUnixTimeTicks() + epoch : long.MinValue,
            interval.HasEnd ? interval.End.ToUnixTimeTicks() + epoch : long.MaxValue,
            interval.WallOffset.Ticks);
    }

    /// <summary>A stretch of time with one offset from UTC.</summary>
    private sealed record Period(long Start, long End, long Offset);
}
