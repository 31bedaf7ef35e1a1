using System.Text;

namespace Ldof.Formats.Files;

/// <summary>Tells from a numeric field's name that it measures nothing.</summary>
internal static class FieldRoles
{
    public const string Time = "a time";

    /// <summary>Null for a name that may be a measurement, such as response_time or uv_index.</summary>
    /// <param name="isWhole">Whether its values are whole numbers. Id is also a current, and No a gas.</param>
    public static string? ByName(string name, bool isWhole) => WordsOf(name) switch
    {
        ["unnamed", _] => "unnamed",
        ["time" or "date" or "datetime" or "epoch" or "zeit" or "datum"] => Time,
        ["time" or "epoch" or "ts", "s" or "sec" or "seconds" or "ms" or "millis" or "us" or "ns" or "utc"] => Time,
        ["event" or "unix" or "epoch" or "date" or "start" or "end", "time"] or ["time", "stamp"] => Time,
        [.., "ts" or "date"] or [_, .., "at"] => Time,
        var words when words.Contains("timestamp") => Time,
        _ when !isWhole => null,
        [.., "id" or "uuid" or "guid"] or ["id", _] or ["key" or "serial"] or ["serial", "no" or "number"] => "an id",
        ["index" or "idx" or "row" or "rownum" or "no" or "nr" or "seq" or "sequence"] => "an id",
        ["row" or "seq" or "sequence", "no" or "num" or "number" or "index"] => "an id",
        ["class" or "target" or "anomaly" or "outlier"] or [.., "label"] => "a label",
        ["is", "anomaly" or "outlier" or "fraud"] or ["ground", "truth"] => "a label",
        _ => null,
    };

    /// <summary>The lower-case words of sensorId, SENSOR_ID or sensor.id.</summary>
    public static string[] WordsOf(string name)
    {
        var spaced = new StringBuilder();
        for (var i = 0; i < name.Length; i++)
        {
            spaced.Append(i > 0 && char.IsUpper(name[i]) && char.IsLower(name[i - 1]) ? " " : "");
            spaced.Append(char.IsLetterOrDigit(name[i]) ? char.ToLowerInvariant(name[i]) : ' ');
        }

        return spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }
}
