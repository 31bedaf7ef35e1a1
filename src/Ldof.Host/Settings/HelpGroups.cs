using Ldof.Host.Parsing;

namespace Ldof.Host.Settings;

/// <summary>The headings that the options stand under in <c>--help</c>.</summary>
internal static class HelpGroups
{
    /// <summary>For those that a command declares for itself, which come first.</summary>
    public const string Own = "Options";

    private static readonly (string Title, IReadOnlyList<Setting> Settings)[] Groups =
    [
        ("Kafka", [.. KafkaSettings.ForClients, .. KafkaSettings.ForWorkers]),
        ("What to watch",
            [.. InputSettings.ForTopics, .. DetectionSettings.ForFileRecords, .. DetectionSettings.ForPoints]),
        ("When to alert", DetectionSettings.ForAlertRule),
        ("How to score", DetectionSettings.ForStreams),
        ("File format", InputSettings.Dialect),
        ("Output",
            [
                .. OutputSettings.ForFiles, OutputSettings.Explain, .. OutputSettings.ForServers,
                OutputSettings.SeriesMetrics,
            ]),
        ("General", [CommonSettings.LogLevel, CommonSettings.Config]),
    ];

    public static string Of(Setting setting) =>
        Array.Find(Groups, group => group.Settings.Contains(setting)).Title ?? Own;

    public static int Order(string title) => Array.FindIndex(Groups, group => group.Title == title);
}
