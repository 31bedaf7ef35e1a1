using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

internal static class JsonFilter
{
    /// <summary>The records that <c>--where</c> keeps. Under <c>--unnest</c> it judges elements, so all stay.</summary>
    public static List<RawRecord> Kept(List<RawRecord> records, DetectorOptions options)
    {
        if (options is not { Where: not null, Unnest: [] })
        {
            return records;
        }

        var fields = new EventFields(options);
        var json = new JsonRecord(new PathTree([fields]));
        var decoder = new JsonDecoder(json, firstSlot: 0, fields, TimeFormat.Named(options.TimeFormat));
        return records.FindAll(record => json.Parse(record.Value) is null && decoder.Keeps(record, out _));
    }
}
