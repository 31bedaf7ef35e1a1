using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Formats.Json;
using Ldof.Formats.Registry;
using Ldof.Formats.Sources;
using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>Makes decoders for Kafka records: JSON, what Schema Registry has the schema of, and each format.</summary>
internal sealed class TopicDecoderFactory : IDisposable
{
    private readonly SchemaStore? _schemas;
    private readonly Func<IRecordDecoder> _create;

    public TopicDecoderFactory(IReadOnlyList<DetectorOptions> detectors, RegistryOptions? registry)
    {
        _schemas = registry is null ? null : new SchemaStore(registry);
        _create = For(detectors, _schemas);
    }

    /// <exception cref="UsageException">A detector's fields or format cannot be used.</exception>
    public static Func<IRecordDecoder> For(IReadOnlyList<DetectorOptions> detectors, SchemaStore? schemas)
    {
        // Those without a format come first: a registry that is away must stop a record before any of it is added.
        var groups = detectors.Index()
            .OrderBy(each => each.Item.Format is not null)
            .GroupBy(each => ReadingOf(each.Item), each => each.Index, (_, alike) => alike.ToArray())
            .ToList();
        var makers = groups.ConvertAll(alike => ForAlike([.. alike.Select(index => detectors[index])], schemas));
        return makers is [var only] ? only : () => new MixedDecoder(groups, makers.ConvertAll(make => make()));
    }

    public IRecordDecoder Create() => _create();

    /// <summary>
    /// Makes decoders that read other fields of the same records, with the schemas that these have fetched.
    /// </summary>
    public Func<IRecordDecoder> ForOther(DetectorOptions options) => For([options], _schemas);

    public void Dispose() => _schemas?.Dispose();

    private static (string?, string?, string?, string?) ReadingOf(DetectorOptions options) =>
        options.Format is null ? default : (options.Format, options.Parse, options.TimeField, options.TimeFormat);

    private static Func<IRecordDecoder> ForAlike(List<DetectorOptions> detectors, SchemaStore? schemas)
    {
        var each = detectors.ConvertAll(options => UsageException.Naming(
            options.Name, () => (Fields: new EventFields(options), TimeFormat.Named(options.TimeFormat))));
        var json = new JsonDecoderFactory(each);
        if (detectors[0] is not { Format: not null } first)
        {
            return () => new FramedDecoder(json.Create(), schemas, [.. each.Select(detector => detector.Fields)]);
        }

        // A mistake in --parse shows now, and not with the first record.
        UsageException.Naming(first.Name, () => new EventSplitter(first));
        return () => new FormatDecoder(new EventSplitter(first), json.Create());
    }

    /// <summary>For detectors that take their records apart in different ways.</summary>
    /// <param name="groups">The detectors of each decoder.</param>
    private sealed class MixedDecoder(List<int[]> groups, List<IRecordDecoder> decoders) : IRecordDecoder
    {
        private readonly List<Observations?[]> _readers = groups.ConvertAll(group => new Observations?[group.Length]);

        public void Decode(in RawRecord record, ReadOnlySpan<Observations?> detectors)
        {
            for (var i = 0; i < groups.Count; i++)
            {
                for (var j = 0; j < groups[i].Length; j++)
                {
                    _readers[i][j] = detectors[groups[i][j]];
                }

                if (Array.Exists(_readers[i], reader => reader is not null))
                {
                    decoders[i].Decode(record, _readers[i]);
                }
            }
        }

        public byte[] ToJson(in RawRecord record, int detector)
        {
            var group = groups.FindIndex(alike => alike.Contains(detector));
            return decoders[group].ToJson(record, Array.IndexOf(groups[group], detector));
        }
    }
}
