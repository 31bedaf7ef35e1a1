using System.Text;
using Ldof.Core;
using Ldof.Triage.Verdicts;

namespace Ldof.Triage.Tests;

/// <summary>Alerts and verdicts that a test makes up, with times in minutes, and what triage makes of them.</summary>
internal sealed class Scene
{
    public const int Hour = 60;
    public const int Day = 24 * Hour;

    private static readonly DateTime Start = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);

    private readonly List<(DateTime Time, object What)> _script = [];

    public static Scope Always { get; } = new(DateTime.MinValue, DateTime.MaxValue);

    public TriageOptions Options { get; init; } = new();

    public List<Alert> Alerts => [.. _script.OrderBy(each => each.Time).Select(each => each.What).OfType<Alert>()];

    public Triager Triager { get; private set; } = null!;

    public static DateTime At(double minute) => Start.AddMinutes(minute);

    public static Triager Active(TriageOptions options)
    {
        var triager = new Triager(options, new TriageCounters());
        triager.Activate();
        return triager;
    }

    /// <summary>An incident of a key such as "east|h1", on which 100 is expected. Returns its opening alert.</summary>
    public Alert Incident(double minute, string key, double value = 150, double score = 2, double? lasts = 30)
    {
        var parts = key.Split('|');
        var opening = Add(new Alert
        {
            Key = key,
            Time = At(minute),
            Status = AlertStatus.Firing,
            Reason = AlertReason.Change,
            Severity = score >= 3 ? AlertSeverity.Critical : AlertSeverity.Warning,
            Summary = $"ping_ms on {key} is {value}",
            Score = score,
            Features = [new("ping_ms", value, 100, 1)],
            Event = Encoding.UTF8.GetBytes($$"""{"zone":"{{parts[0]}}","host":"{{parts[^1]}}"}"""),
            Incident = $"events/0/{_script.Count}",
        });
        if (minute + lasts is { } end)
        {
            Add(opening with { Time = At(end), Status = AlertStatus.Resolved, Outcome = IncidentOutcome.Recovered });
        }

        return opening;
    }

    public Alert Add(Alert alert)
    {
        alert = alert with { Source = new("events", 0, _script.Count) };
        _script.Add((alert.Time ?? Start, alert));
        return alert;
    }

    /// <summary>Unrelated incidents at random, on the hosts of three zones.</summary>
    public void Background(int perDay, double days, int seed = 1)
    {
        var random = new Random(seed);
        for (var i = 0; i < perDay * days; i++)
        {
            var (host, size) = (random.Next(30_000), random.NextDouble());
            var zone = new[] { "north", "east", "south" }[host % 3];
            Incident(random.NextDouble() * days * Day, $"{zone}|h{host}", 130 + (70 * size), 1 + size);
        }
    }

    public void Storm(double minute, int hosts, double over = 3)
    {
        for (var i = 0; i < hosts; i++)
        {
            Incident(minute + (over * i / hosts), $"east|storm{i}", value: 1000, score: 20);
        }
    }

    public void Judge(double minute, string id, VerdictKind kind) =>
        _script.Add((At(minute), new Verdict(id, kind, At(minute))));

    public List<Alert> Run()
    {
        Triager = Active(Options);
        foreach (var (time, what) in _script.OrderBy(each => each.Time))
        {
            if (what is Verdict verdict)
            {
                Triager.Advance(time.Ticks);
                Triager.Take(verdict);
            }
            else
            {
                Triager.Take((Alert)what);
            }
        }

        Triager.Finish();
        return Triager.TakeOutput().Messages;
    }

    /// <summary>The messages of each story that was sent.</summary>
    public List<List<Alert>> Stories() => [.. Run().GroupBy(message => message.Incident, (_, all) => all.ToList())];
}
