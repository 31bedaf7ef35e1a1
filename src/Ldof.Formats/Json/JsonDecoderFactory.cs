using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>Makes decoders that find all detectors' fields in one pass over a record of JSON.</summary>
internal sealed class JsonDecoderFactory
{
    private readonly IReadOnlyList<(EventFields Fields, TimeFormat Time)> _detectors;
    private readonly PathTree[] _own;
    private readonly PathTree? _shared;

    public JsonDecoderFactory(IReadOnlyList<(EventFields Fields, TimeFormat Time)> detectors)
    {
        _detectors = detectors;
        _own = [.. detectors.Select(detector => new PathTree([detector.Fields]))];
        _shared = _own is [var only] ? only : new PathTree([.. detectors.Select(detector => detector.Fields)]);

        // One detector's "temp" would take the value that another's "Temp" finds when it runs alone.
        _shared = _shared.HasNamesThatDifferOnlyInCase ? null : _shared;
    }

    public RecordDecoder Create()
    {
        var shared = _shared is null ? null : new JsonRecord(_shared);
        var decoders = new EventDecoder[_detectors.Count];
        var firstSlot = 0;
        for (var i = 0; i < decoders.Length; i++)
        {
            var (fields, time) = _detectors[i];
            var record = shared ?? new JsonRecord(_own[i]);
            decoders[i] =
                new JsonDecoder(record, firstSlot, fields, time) { ReadsBareValues = _own[i].Bare is not null };
            firstSlot += shared is null ? 0 : fields.Names.Count;
        }

        return new RecordDecoder(decoders);
    }
}
