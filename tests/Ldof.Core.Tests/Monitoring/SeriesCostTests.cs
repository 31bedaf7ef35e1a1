using Ldof.Core.Monitoring;
using Ldof.Core.Options;
using Ldof.Core.Tests.Support;

namespace Ldof.Core.Tests.Monitoring;

public class SeriesCostTests
{
    private static readonly DetectorDefinition Monitor = DetectorDefinition.ForStream(Presets.Monitor());

    [Fact]
    public void A_full_series_saves_in_36_kB()
    {
        var stream = new SavedStream();
        stream.Send(["host"], minutes: 30 * 1440);

        Assert.InRange(SavedStream.Bytes(stream.Log[0]), 30_000, 36_000);
    }

    [Fact]
    public void A_live_event_writes_under_200_bytes_however_long_its_key_and_the_log_stays_short()
    {
        var stream = new SavedStream();
        string[] keys = [.. Enumerable.Range(0, 40).Select(i => $"{i} {new string('x', 150)}")];
        stream.Send(keys, minutes: 2000);
        for (var round = 0; round < 600; round++)
        {
            stream.Send(keys);
        }

        Assert.InRange(stream.Log.Skip(1).Sum(SavedStream.Bytes) / 600 / keys.Length, 50, 200);
        Assert.InRange(stream.Log[^1].OldestNeeded, 300, 600);
    }

    [Fact]
    public void Keys_that_get_their_windows_together_are_not_all_rewritten_at_once()
    {
        var stream = new SavedStream();
        string[] keys = [.. Enumerable.Range(0, 500).Select(i => $"host {i}")];
        for (var round = 0; round < 20; round++)
        {
            stream.Send(keys);
        }

        Assert.InRange(stream.Log.Max(SavedStream.Bytes) / keys.Length, 50, 400);
    }

    [Fact]
    public void A_key_seen_once_gets_no_windows_from_its_empty_intervals()
    {
        var key = new LoggedWindows(features: 1, Monitor);
        for (var interval = 0; interval <= IntervalOptions.MostEmptyAtFirst; interval++)
        {
            Assert.Null(key.Take(new([0], TimeSpan.TicksPerDay * (interval + 1), records: interval == 0 ? 1 : 0)));
        }

        Assert.True(key.Take(new([1], TimeSpan.TicksPerDay * 20, records: 1))!.IsWarm);
    }
}
