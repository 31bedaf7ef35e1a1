using System.Text.Json;
using Ldof.Core.Expressions;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>The JSON of collectd's write_kafka and write_http: lists of values, with their names and types.</summary>
internal static class CollectdReader
{
    public static bool Recognises(List<ArraySegment<byte>> records) =>
        records.Mostly(record => record.IsJsonWith("\"dstypes\""u8));

    public static void Read(ArraySegment<byte> record, EventWriter events)
    {
        using var json = JsonElements.Parse(record);
        var root = json.RootElement;
        foreach (var list in root.ValueKind == JsonValueKind.Array ? root.Items() : [root])
        {
            // A notification has annotations in place of values.
            if (list.Member("annotations"u8).ValueKind == JsonValueKind.Undefined)
            {
                ReadList(list, events);
            }
        }
    }

    private static void ReadList(JsonElement list, EventWriter events)
    {
        List<JsonElement> values = [.. list.Member("values"u8).Items()];
        List<JsonElement> types = [.. list.Member("dstypes"u8).Items()];
        List<JsonElement> names = [.. list.Member("dsnames"u8).Items()];
        var plugin = list.Member("plugin"u8).Text();
        if (plugin.IsEmpty || values.Count != types.Count || values.Count != names.Count || values.Count == 0)
        {
            events.Complain("it needs a plugin, and as many values as dstypes and dsnames");
            return;
        }

        var type = list.Member("type"u8).Text();
        var name = type.IsEmpty || type.SequenceEqual(plugin) ? plugin : (byte[])[.. plugin, (byte)'_', .. type];
        var time = EpochTime.ParseCount(list.Member("time"u8).Text());
        events.Labels.Count = 0;
        events.Labels.Add("host"u8, list.Member("host"u8).Text());
        events.Labels.Add("plugin_instance"u8, list.Member("plugin_instance"u8).Text());
        events.Labels.Add("type_instance"u8, list.Member("type_instance"u8).Text());
        foreach (var (value, kind, source) in values.Zip(types, names))
        {
            // An absolute count starts afresh with each interval, so it is a gauge whether it is a rate or not.
            var grows = kind.Text().SequenceEqual("derive"u8) || kind.Text().SequenceEqual("counter"u8);
            var suffix = source.Text().SequenceEqual("value"u8) ? [] : source.Text();
            events.Metric(time, name, suffix, value.Reading(), grows ? MetricType.Derive : MetricType.Gauge);
        }
    }
}
