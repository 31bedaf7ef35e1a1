using Ldof.Core.Engine;
using Ldof.Core.State;
using Ldof.Testing.Streams;

namespace Ldof.Core.Tests;

public sealed class DetectorStateTests
{
    private static readonly DetectorOptions Plain = Modes.All["plain"];
    private static readonly List<TestEvent> Events = TestEvent.Noise(1, 400, keys: 2);

    [Fact]
    public void A_state_is_read_up_to_its_end_and_keeps_its_position_and_the_width_of_its_events()
    {
        using var stream = new MemoryStream([.. Saved(100), 42]);

        var detector = new Detector(Plain, DetectorState.ReadFrom(stream));

        Assert.Equal((100, 42), (detector.Position, stream.ReadByte()));
        Assert.Contains("Give 2", Assert.Throws<LdofException>(() => detector.Push([1, 2, 3], "new")).Message);
    }

    [Fact]
    public void Every_changed_byte_and_every_cut_is_called_damage()
    {
        var good = Saved(20);
        for (var at = 0; at < good.Length; at++)
        {
            byte[] changed = [.. good];
            changed[at] ^= (byte)(1 << (at % 8));

            Assert.Contains("is damaged", Refusal(changed));
            Assert.Contains("is damaged", Refusal(good[..at]));
        }
    }

    [Fact]
    public void A_save_that_stopped_half_way_over_an_older_one_is_called_damage()
    {
        var (older, newer) = (Saved(399), Saved(400));
        var firstFrame = sizeof(int) + BitConverter.ToInt32(newer);

        Assert.Contains("a checksum is wrong", Refusal([.. newer[..firstFrame], .. older[firstFrame..]]));
    }

    [Fact]
    public void A_newer_format_head_or_section_is_not_taken_for_damage()
    {
        var (format, pages) = FrameChain.Read(new MemoryStream(Saved(20)));
        var section = new Checkpoint(1, 1, []);
        section.Add(999, 1, state => state.Write(0));

        Assert.Contains($"format version {format + 1}, which this release", Refusal(Chain(format + 1, pages)));
        Assert.Contains("version 2 of its head", Refusal(Chain(format, [new byte[] { 2 }])));
        Assert.Contains("of section 999", Refusal(Chain(format, [.. pages, .. section.Pages])));
    }

    [Fact]
    public void Options_that_shaped_the_state_must_stay_and_the_others_may_change()
    {
        var state = DetectorState.ReadFrom(new MemoryStream(Saved(200)));
        var stricter = Plain with { MinScore = 8, Name = "renamed" };

        var refusal = Assert.Throws<LdofException>(() => new Detector(Plain with { K = 6, Where = "x0 > 0" }, state));
        var resumed = Push(new Detector(stricter, state), Events[200..]);

        Assert.Contains("k from 5 to 6, where from none to x0 > 0", refusal.Message);
        Assert.NotEmpty(resumed);
        Assert.Equal(Push(new Detector(stricter), Events).Where(alert => alert.Position >= 200), resumed);
    }

    [Fact]
    public void Forgotten_keys_stay_forgotten_from_one_save_to_the_next()
    {
        var options = Plain with { MaxKeys = 3 };
        var events = TestEvent.Noise(2, 2000, keys: 5);
        var detector = new Detector(options);
        List<(long, double)> alerts = [];
        foreach (var (number, part) in events.Chunk(20).Index())
        {
            alerts.AddRange(Push(detector, part));
            var state = detector.Save();
            detector = number % 3 == 2 ? new Detector(options, state) : detector;
        }

        Assert.NotEmpty(alerts);
        Assert.Equal(Push(new Detector(options), events), alerts);
    }

    private static List<(long Position, double Score)> Push(Detector detector, IEnumerable<TestEvent> events) =>
    [
        .. events.SelectMany(each => detector.Push(each.Values, each.Key, each.Time))
            .Select(alert => (alert.Position, alert.Score)),
    ];

    private static byte[] Saved(int events)
    {
        var detector = new Detector(Plain);
        Push(detector, Events[..events]);
        using var stream = new MemoryStream();
        detector.Save().WriteTo(stream);
        return stream.ToArray();
    }

    private static byte[] Chain(int format, List<ReadOnlyMemory<byte>> pages)
    {
        using var stream = new MemoryStream();
        FrameChain.Write(stream, format, pages);
        return stream.ToArray();
    }

    private static string Refusal(byte[] bytes) => Assert.Throws<LdofException>(
        () => new Detector(Plain, DetectorState.ReadFrom(new MemoryStream(bytes)))).Message;
}
