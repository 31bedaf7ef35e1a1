using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Confluent.Kafka;
using Ldof.Host;
using Ldof.Host.Terminals;
using Ldof.Testing.Kafka.Clusters;

namespace Ldof.Testing.Kafka.Trials;

/// <summary>
/// The alert topic against what <c>ldof replay</c> prints for the records that the input topic holds.
/// </summary>
/// <param name="Changed">Alerts that differ from replay's in any field, or that replay does not print at all.</param>
/// <param name="LostDeadLetters">Rejected records that are not on the dead-letter topic.</param>
internal sealed record Verdict(int Events, int Alerts, int Lost, int Changed, int Repeated, int LostDeadLetters)
{
    public bool IsExact => Alerts > 0 && (Lost, Changed, LostDeadLetters) == (0, 0, 0);

    /// <param name="detector">Of named detectors, the one to judge.</param>
    /// <param name="fromFirstRelease">Lets an alert lack the one field that has been added since.</param>
    public static async Task<Verdict> OfAsync(
        Cluster cluster, Topics topics, IEnumerable<string> detection, string? detector = null,
        bool fromFirstRelease = false)
    {
        var prefix = detector is null ? "" : $"{detector}/";
        detection = detector is null ? detection : [.. detection, "--detector", detector];
        var input = cluster.ReadAll(topics.Input);
        var (expected, rejected) = (new Dictionary<string, string>(), new HashSet<string>());
        foreach (var records in Streams(input, detection.Contains("--merge-partitions")))
        {
            var lines = records.ConvertAll(record => Encoding.UTF8.GetString(record.Message.Value!));
            var (alerts, rejectedLines) = await ReplayAsync(lines, detection);
            rejected.UnionWith(rejectedLines.Select(line => lines[line - 1]));
            string IdOf(int row) =>
                $"{prefix}{topics.Input}/{records[row - 1].Partition.Value}/{records[row - 1].Offset.Value}";
            foreach (var (row, suffix, content) in alerts)
            {
                expected[IdOf(row) + suffix] = WithIncidentFrom(content, prefix, IdOf);
            }
        }

        var sent = Sent(cluster, topics).FindAll(alert => alert.Id.StartsWith(prefix, StringComparison.Ordinal));
        var dead = cluster.ReadAll(topics.DeadLetters).Select(record => Encoding.UTF8.GetString(record.Message.Value!));
        return new Verdict(
            input.Count,
            expected.Count,
            expected.Keys.Except(sent.Select(alert => alert.Id)).Count(),
            sent.Count(alert => !expected.TryGetValue(alert.Id, out var content) || !IsSame(content, alert.Content)),
            sent.Count - sent.DistinctBy(alert => alert.Id).Count(),
            rejected.Except(dead).Count());

        bool IsSame(string replayed, string content) => content == replayed
            || (fromFirstRelease && content == Regex.Replace(replayed, "\"smoothed\":[^,]*,", ""));
    }

    /// <summary>An alert of replay's, with its incident's id as a worker would give it.</summary>
    public static string WithIncidentFrom(string content, string prefix, Func<int, string> idOfRow) => Regex.Replace(
        content,
        $"(?<=\"incident\":\"){Regex.Escape(prefix)}-/([0-9]+)",
        incident => idOfRow(int.Parse(incident.Groups[1].Value, CultureInfo.InvariantCulture)));

    public static List<(string Id, string Content)> Sent(Cluster cluster, Topics topics) =>
        cluster.ReadAll(topics.Alerts)
            .Select(record => JsonNode.Parse(record.Message.Value)!)
            .Select(alert => ((string)alert["id"]!, Content(alert)))
            .ToList();

    /// <summary>The alerts by row, with - for the name of their file, and the lines that were rejected.</summary>
    public static async Task<(List<(int Row, string Suffix, string Content)> Alerts, List<int> Rejected)> ReplayAsync(
        IEnumerable<string> lines, IEnumerable<string> detection)
    {
        // In this process, since starting another costs far more than the replay does.
        var file = Path.GetTempFileName();
        await File.WriteAllLinesAsync(file, lines);
        using var output = new MemoryStream();
        using var log = new StringWriter();
        var console = new ConsoleEnvironment(output, TextWriter.Synchronized(log), new Dictionary<string, string>());
        var status = await Task.Run(
            () => Cli.RunAsync(["replay", file, "--log-level", "debug", .. detection], console, default));
        File.Delete(file);
        if (status != 0)
        {
            throw new InvalidOperationException($"replay failed:\n{log}");
        }

        var alerts = Encoding.UTF8.GetString(output.ToArray())
            .Replace(file.Replace(@"\", @"\\"), "-")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var rejected = log.ToString().Split('\n')
            .Select(line => line.Split(": "))
            .Where(parts => parts is [_, var at, _, ..] && at.StartsWith("line ", StringComparison.Ordinal));
        return (
            [.. alerts.Select(line => JsonNode.Parse(line)!)
                .Select(alert => ((int)alert["source"]!["row"]!, SuffixOf(alert), Content(alert)))],
            [.. rejected.Select(
                parts => int.Parse(parts[1]["line ".Length..], CultureInfo.InvariantCulture))]);
    }

    /// <summary>What follows the row in an id, to tell the alerts of one record apart.</summary>
    private static string SuffixOf(JsonNode alert) =>
        ((string)alert["id"]!).Split($"-/{alert["source"]!["row"]}", 2)[1];

    /// <summary>Each partition's records, or all of them in time order.</summary>
    private static IEnumerable<List<ConsumeResult<byte[]?, byte[]?>>> Streams(
        List<ConsumeResult<byte[]?, byte[]?>> input, bool isMerged) => isMerged
        ? [[.. input.OrderBy(record => (DateTime)JsonNode.Parse(record.Message.Value)!["at"]!)]]
        : input.GroupBy(record => record.Partition.Value).Select(partition => partition.ToList());

    /// <summary>All but where the event came from.</summary>
    private static string Content(JsonNode alert)
    {
        alert.AsObject().Remove("id");
        alert.AsObject().Remove("source");
        return alert.ToJsonString();
    }
}
