using System.Globalization;
using System.Text;
using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using Ldof.Formats.Files;

namespace Ldof.Formats.Tests;

/// <summary>One decoded record, with its numbers.</summary>
internal sealed record Decoded(RawRecord Record, Observation Event, double[] Values)
{
    /// <summary>"key time 1.5 2", or the rejection's code, or "filtered".</summary>
    public override string ToString()
    {
        var time = Event.Origin.Time is { } ticks ? new DateTime(ticks).ToString("s") : null;
        string?[] parts = [Event.Key, time, .. Values.Select(value => value.ToString(CultureInfo.InvariantCulture))];
        return Event.Rejection?.Reason.Code()
            ?? (Event.Layout is null ? "filtered" : string.Join(' ', parts.OfType<string>()));
    }
}

internal static class Reading
{
    public static DetectorOptions Options(string features = "", string key = "", string? time = null) => new()
    {
        Features = features.Split(',', StringSplitOptions.RemoveEmptyEntries),
        KeyFields = key.Split(',', StringSplitOptions.RemoveEmptyEntries),
        TimeField = time,
    };

    public static EventFile Open(string text, DetectorOptions? options = null, FileDialect? dialect = null) =>
        Open(Encoding.UTF8.GetBytes(text), options, dialect);

    public static EventFile Open(byte[] bytes, DetectorOptions? options = null, FileDialect? dialect = null) =>
        EventFile.Open(new MemoryStream(bytes), "test", [options ?? Options()], dialect ?? new FileDialect());

    /// <summary>The message with which a file cannot be opened.</summary>
    public static string Failure(string text, DetectorOptions? options = null) =>
        Assert.Throws<LdofException>(() => Open(text, options)).Message;

    public static List<Decoded> Rows(this EventFile file)
    {
        var (decoder, batch) = (file.CreateDecoder(), new RawRecord[7]);
        List<Decoded> rows = [];
        while (file.Read(batch) is > 0 and var count)
        {
            rows.AddRange(batch[..count].Select(decoder.Read));
        }

        return rows;
    }

    /// <summary>All rows on one line, with " / " between them.</summary>
    public static string Summary(this EventFile file) => string.Join(" / ", file.Rows());

    public static Decoded Read(this IRecordDecoder decoder, RawRecord record) => decoder.ReadForEach(record, 1)[0];

    public static List<Decoded> ReadForEach(this IRecordDecoder decoder, RawRecord record, int detectors)
    {
        Observations[] all = [.. Enumerable.Range(0, detectors).Select(_ => new Observations(context: null, 1))];
        decoder.Decode(record, all);
        return
        [
            .. from read in all
               let first = read.Events.IsEmpty ? default : read.Events[0]
               select new Decoded(record, first, first.Layout is null ? [] : read.ValuesOf(first).ToArray()),
        ];
    }

    public static byte[] ToJson(this IRecordDecoder decoder, RawRecord record) => decoder.ToJson(record, detector: 0);

    public static IRecordDecoder Topic(DetectorOptions options)
    {
        using var decoders = new TopicDecoderFactory([options], registry: null);
        return decoders.Create();
    }

    public static Decoded Read(this IRecordDecoder decoder, string json, byte[]? key = null) =>
        decoder.Read(new RawRecord(0, Encoding.UTF8.GetBytes(json), key));
}
