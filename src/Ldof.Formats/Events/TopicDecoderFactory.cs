using Ldof.Core;
using Ldof.Formats.Json;
using Ldof.Formats.Registry;
using Ldof.Formats.Values;

namespace Ldof.Formats.Events;

/// <summary>Makes decoders for Kafka records: plain JSON, and what Schema Registry has the schema of.</summary>
internal sealed class TopicDecoderFactory : IDisposable
{
    private readonly EventFields[] _fields;
    private readonly JsonDecoderFactory _json;
    private readonly SchemaStore? _schemas;

    public TopicDecoderFactory(IReadOnlyList<DetectorOptions> detectors, RegistryOptions? registry)
    {
        var each = detectors.Select(options => UsageException.Naming(
            options.Name, () => (Fields: new EventFields(options), TimeFormat.Named(options.TimeFormat)))).ToList();
        _fields = [.. each.Select(detector => detector.Fields)];
        _json = new JsonDecoderFactory(each);
        _schemas = registry is null ? null : new SchemaStore(registry);
    }

    public IRecordDecoder Create() => new FramedDecoder(_json.Create(), _schemas, _fields);

    /// <summary>
    /// Makes decoders that read other fields of the same records, with the schemas that these have fetched.
    /// </summary>
    public Func<IRecordDecoder> ForOther(DetectorOptions options)
    {
        var fields = new EventFields(options);
        var json = new JsonDecoderFactory([(fields, TimeFormat.Named(options.TimeFormat))]);
        return () => new FramedDecoder(json.Create(), _schemas, [fields]);
    }

    public void Dispose() => _schemas?.Dispose();
}
