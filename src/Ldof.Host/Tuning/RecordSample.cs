using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Json;
using Ldof.Formats.Sources;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka.Tools;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Tuning;

/// <summary>Records of a file or of topics: as JSON, or as they are if they have a format.</summary>
internal sealed class RecordSample(string name, bool isTopic, string? format)
{
    private const int MostRecords = 200_000;
    private const int MostEvents = 1_000_000;
    private const long MostBytes = 64 * 1024 * 1024;

    private long _bytes;

    public string Name => name;

    public bool IsTopic => isTopic;

    public string? Format => format;

    /// <summary>Partition by partition. A record's position is its place here, from 1.</summary>
    public List<RawRecord> Records { get; } = [];

    /// <summary>For each record, a number that stands for its partition.</summary>
    public List<int> Partitions { get; } = [];

    /// <summary>False if the limits left some of a file unread.</summary>
    public bool IsWhole { get; private set; } = true;

    public static RecordSample OfFile(EventFile file)
    {
        var sample = new RecordSample(file.Name == "-" ? "standard input" : file.Name, isTopic: false, file.Format);
        var decoder = file.CreateDecoder();
        var rows = new RawRecord[256];
        while (sample.IsWhole && file.Read(rows) is > 0 and var count)
        {
            Array.ForEach(rows[..count], row => sample.Add(row, sample.Kept(row, decoder), partition: 0));
            sample.IsWhole = sample.Records.Count < MostRecords && sample._bytes < MostBytes;
        }

        return sample.Records.Count > 0
            ? sample
            : throw new LdofException($"{file.Name} has no rows. Check that it is the right file.");
    }

    /// <param name="explores">Whether to recognise a format that is not given.</param>
    public static RecordSample OfTopics(Invocation call, SettingValues detector, bool explores, CancellationToken stop)
    {
        var (topics, given) = (detector.Topics(), detector.ToOptions());
        var clients = call.Settings.ToKafkaClients(call.NewLog(CommonSettings.Level.Warning), readsHeaders: explores);
        using var decoders = new TopicDecoderFactory([given], call.Settings.ToRegistryOptions());
        var decoder = decoders.Create();
        List<List<RawRecord>> partitions =
        [
            .. topics.SelectMany(topic => new TopicSampler(clients, topic)
                .Read(MostRecords / topics.Count, MostBytes / topics.Count, call.Settings.GroupName(), stop)),
        ];
        var all = partitions.SelectMany(records => records);
        var format = given.Format ?? (explores ? RecordFormats.OfTopic(all, given) : null);
        var sample = new RecordSample($"topic {string.Join(", ", topics)}", isTopic: true, format);
        List<RawRecord> unreadable = [];
        try
        {
            foreach (var (partition, records) in partitions.Index())
            {
                foreach (var record in records)
                {
                    // What cannot be decoded comes as a JSON string, which no longer tells why.
                    var json = sample.Kept(record, decoder);
                    if (format is null && json is [(byte)'"', ..])
                    {
                        unreadable.Add(record);
                    }
                    else
                    {
                        sample.Add(record with { Line = record.Position }, json, partition);
                    }
                }
            }

            sample.Report(unreadable, decoder, call.Terminal.Error);
        }
        catch (RegistryUnavailableException away)
        {
            throw new LdofException($"Cannot read {sample.Name} without its schemas: {away.Message}");
        }

        return sample.Records.Count > 0
            ? sample
            : throw new LdofException($"There are no records in {sample.Name}. Check --topic, or wait for some.");
    }

    /// <summary>What a detector reads from the records: events, rejections, and what it filters out.</summary>
    public IEnumerable<SampledEvent> Read(DetectorOptions options)
    {
        using var decoders = new TopicDecoderFactory([options], registry: null);
        var decoder = decoders.Create();
        var events = 0;
        foreach (var (record, partition) in Records.Zip(Partitions))
        {
            // Each partition has its share, since a record may hold thousands.
            events = record.Position > 1 && Partitions[(int)record.Position - 2] == partition ? events : 0;
            if (events > MostEvents / (Partitions[^1] + 1))
            {
                continue;
            }

            using var read = new Observations(context: null, capacity: 1);
            decoder.Decode(record, [read]);
            events += read.Events.Length;
            foreach (var each in read.Events.ToArray())
            {
                var light = each with { Origin = each.Origin with { Record = default } };
                yield return new SampledEvent(light, read.ValuesOf(each).ToArray(), partition);
            }
        }
    }

    /// <summary>The records that the given filter keeps, as JSON. Those of a format are split into events.</summary>
    public List<RawRecord> AsJson(DetectorOptions given)
    {
        var splitter = format is null ? null : new EventSplitter(given with { Format = format });
        return JsonFilter.Kept(
            splitter is null ? Records : [.. Records.SelectMany(each => splitter.Split(each, out _)).Take(MostEvents)],
            given);
    }

    public FileRun NewRun(Invocation call, IReadOnlyList<DetectorDefinition> detectors) =>
        new(call, name, detectors) { PlaceWord = isTopic ? "offset" : "line" };

    /// <summary>The line or offset of the record at a position.</summary>
    public long PlaceOf(long position) => Records[(int)position - 1].Line;

    /// <summary>The first records as a file, which can choose its features.</summary>
    public EventFile AsFile(DetectorOptions options)
    {
        var text = new MemoryStream();
        foreach (var record in Records.Take(Sample.MostRows))
        {
            text.Write(record.Value);
            text.WriteByte((byte)'\n');
        }

        static bool IsInValue(string field) => field != EventFields.RecordKey && EventFields.HeaderOf(field) is null;
        text.Position = 0;
        options = options with { KeyFields = [.. options.KeyFields.Where(IsInValue)] };
        return EventFile.Open(text, name, [options], new FileDialect());
    }

    private void Report(List<RawRecord> unreadable, IRecordDecoder decoder, TextWriter warnings)
    {
        if (unreadable is not [var first, ..])
        {
            return;
        }

        using var read = new Observations(context: null, capacity: 1);
        decoder.Decode(first, [read]);
        var cause = SafeText.ForTerminal($"At offset {first.Position}: {read.Events[0].Rejection?.Detail}");
        if (Records.Count == 0)
        {
            throw new LdofException($"No record of {name} can be read. {cause}");
        }

        warnings.WriteLine($"Left out {SummaryText.Count(unreadable.Count, "record")} that cannot be read. {cause}");
    }

    private byte[] Kept(RawRecord record, IRecordDecoder decoder) =>
        format is null ? decoder.ToJson(record, detector: 0) : [.. record.Value];

    private void Add(RawRecord record, byte[] json, int partition)
    {
        Records.Add(record with { Position = Records.Count + 1, Value = json });
        Partitions.Add(partition);
        _bytes += json.Length;
    }
}
