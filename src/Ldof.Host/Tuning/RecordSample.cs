using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Options;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka.Tools;
using Ldof.Pipeline.Watching;

namespace Ldof.Host.Tuning;

/// <summary>Records of a file or of topics as JSON, before any option says how to read them.</summary>
internal sealed class RecordSample(string name, bool isTopic)
{
    private const int MostRecords = 200_000;
    private const long MostBytes = 64 * 1024 * 1024;

    private long _bytes;

    public string Name => name;

    public bool IsTopic => isTopic;

    /// <summary>Partition by partition. A record's position is its place here, from 1.</summary>
    public List<RawRecord> Records { get; } = [];

    /// <summary>For each record, a number that stands for its partition.</summary>
    public List<int> Partitions { get; } = [];

    /// <summary>False if the limits left some of a file unread.</summary>
    public bool IsWhole { get; private set; } = true;

    public static RecordSample OfFile(EventFile file)
    {
        var sample = new RecordSample(file.Name == "-" ? "standard input" : file.Name, isTopic: false);
        var decoder = file.CreateDecoder();
        var rows = new RawRecord[256];
        while (sample.IsWhole && file.Read(rows) is > 0 and var count)
        {
            Array.ForEach(rows[..count], row => sample.Add(row, decoder.ToJson(row, detector: 0), partition: 0));
            sample.IsWhole = sample.Records.Count < MostRecords && sample._bytes < MostBytes;
        }

        return sample.Records.Count > 0
            ? sample
            : throw new LdofException($"{file.Name} has no rows. Check that it is the right file.");
    }

    public static RecordSample OfTopics(Invocation call, SettingValues detector, CancellationToken stop)
    {
        var topics = detector.Topics();
        var sample = new RecordSample($"topic {string.Join(", ", topics)}", isTopic: true);
        var clients = call.Settings.ToKafkaClients(call.NewLog(CommonSettings.Level.Warning));
        using var decoders = new TopicDecoderFactory([detector.ToOptions()], call.Settings.ToRegistryOptions());
        var decoder = decoders.Create();
        var partitions = topics.SelectMany(topic => new TopicSampler(clients, topic)
            .Read(MostRecords / topics.Count, MostBytes / topics.Count, call.Settings.GroupName(), stop));
        List<RawRecord> unreadable = [];
        try
        {
            foreach (var (partition, records) in partitions.Index())
            {
                foreach (var record in records)
                {
                    // What cannot be decoded comes as a JSON string, which no longer tells why.
                    var json = decoder.ToJson(record, detector: 0);
                    if (json is [(byte)'"', ..])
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
        foreach (var (record, partition) in Records.Zip(Partitions))
        {
            using var read = new Observations(context: null, capacity: 1);
            decoder.Decode(record, [read]);
            foreach (var each in read.Events.ToArray())
            {
                yield return new SampledEvent(each, read.ValuesOf(each).ToArray(), partition);
            }
        }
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

        text.Position = 0;
        options = options with { KeyFields = [.. options.KeyFields.Where(field => field != EventFields.RecordKey)] };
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

    private void Add(RawRecord record, byte[] json, int partition)
    {
        Records.Add(record with { Position = Records.Count + 1, Value = json });
        Partitions.Add(partition);
        _bytes += json.Length;
    }
}
