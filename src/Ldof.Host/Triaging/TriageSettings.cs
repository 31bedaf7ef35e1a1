using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Kafka.Tools;
using Ldof.Triage;

namespace Ldof.Host.Triaging;

internal static class TriageSettings
{
    public static readonly Setting<string> Verdicts =
        Setting.Text("verdicts", "FILE", "For a file of alerts: JSON Lines with incident, verdict and time");

    public static readonly Setting<string> StoryTopic = new(
        "story-topic", "NAME", "The topic of the stories, which is triage's memory [default: GROUP-stories]",
        KafkaSettings.AlertTopic.Parse);

    public static readonly Setting<string> VerdictTopic = new(
        "verdict-topic", "NAME", "The compacted topic of the verdicts [default: ldof-verdicts]",
        KafkaSettings.AlertTopic.Parse);

    private static readonly Setting<TimeSpan?> Together = new(
        "together", "TIME|off", "Incidents that open within this time may be one story [default: 10m]",
        text => text.Equals("off", StringComparison.OrdinalIgnoreCase) ? null
            : CountOrDuration.Parse(text) is { IsTime: true, Amount: >= TimeSpan.TicksPerSecond } time
                && time.Amount <= TimeSpan.TicksPerDay ? new TimeSpan(time.Amount)
            : throw new FormatException("off, or a time from 1s to 1d"));

    private static readonly Setting<double?> PagesPerDay = new(
        "pages-per-day", "N|off", "Send only stories among the last week's N a day strongest [default: off]",
        text => text.Equals("off", StringComparison.OrdinalIgnoreCase) ? null
            : ValueSyntax.Number(text) is > 0 and var pages ? pages
            : throw new FormatException("off, or a number above 0"));

    private static readonly Setting<string> PublicUrl =
        Setting.Text("public-url", "URL", "Where people reach the page, for the link in each story");

    public static IReadOnlyList<Setting> ForDeciding => [Together, PagesPerDay, PublicUrl];

    public static TriageOptions ToTriageOptions(this SettingValues settings) => new()
    {
        Together = settings.Get(Together, new TriageOptions().Together),
        PagesPerDay = settings.Get(PagesPerDay, null),
        PublicUrl = settings.Get(PublicUrl) switch
        {
            null => null,
            var text when Uri.TryCreate(text, UriKind.Absolute, out var url)
                && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" } => url,
            _ => throw new UsageException("--public-url goes into every story, so it must be a plain address such as "
                + "https://triage.example, with no password or query."),
        },
    };

    /// <summary>It outlasts what triage remembers.</summary>
    public static OwnTopic ToStoryTopic(this SettingValues settings)
    {
        string?[] parts = [settings.GroupName(), settings.Get(DetectionSettings.Detector), "stories"];
        try
        {
            var name = settings.Get(StoryTopic) ?? StoryTopic.Parse(string.Join('-', parts.OfType<string>()));
            return new(name, "retention.ms", $"{35 * TimeSpan.MillisecondsPerDay}");
        }
        catch (FormatException wanted)
        {
            throw new UsageException($"This group's name makes no topic name. Add a --story-topic: {wanted.Message}.");
        }
    }

    public static OwnTopic ToVerdictTopic(this SettingValues settings) =>
        new(settings.Get(VerdictTopic, "ldof-verdicts"), "cleanup.policy", "compact");
}
