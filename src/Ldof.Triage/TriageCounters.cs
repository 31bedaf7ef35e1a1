using System.Diagnostics.Metrics;
using Ldof.Formats.Alerts;
using Ldof.Pipeline.Watching;
using Ldof.Triage.Stories;

namespace Ldof.Triage;

/// <summary>What this process has decided. The actor writes, and any thread reads.</summary>
internal sealed class TriageCounters
{
    private readonly long[] _held = new long[Enum.GetValues<Hold>().Length];
    private volatile Dictionary<Hold, int> _openHeld = [];
    private int _openSent;
    private int _remembered;

    public long Incidents { get; set; }

    public long Sent { get; private set; }

    /// <param name="hold">Null for one that is sent.</param>
    public void CountStory(Hold? hold)
    {
        if (hold is { } why)
        {
            _held[(int)why]++;
        }
        else
        {
            Sent++;
        }
    }

    public void Survey(StoryBook book)
    {
        _remembered = book.Incidents.Count;
        _openSent = book.Stories.Count(story => story.IsFiring);
        _openHeld = FleetView.HeldAmong(book.Stories.Where(story => story.OpenMembers > 0));
    }

    public Meter ToMeter(Func<bool> isActive, Outages outages)
    {
        var meter = new Meter("LdofStream");
        meter.CreateObservableGauge(
            "ldof.triage.active", () => isActive() ? 1 : 0, description: "1 in the process that decides.");
        meter.CreateObservableCounter("ldof.triage.incidents", () => Incidents, description: "Incidents decided on.");
        meter.CreateObservableCounter("ldof.triage.stories.sent", () => Sent, description: "Stories sent.");
        meter.CreateObservableCounter(
            "ldof.triage.stories.held", () => PerReason(why => _held[(int)why]),
            description: "Stories held back when first judged. Some grow, and are sent later.");
        meter.CreateObservableGauge(
            "ldof.triage.open.sent", () => _openSent, description: "Stories that were sent and are not over.");
        meter.CreateObservableGauge(
            "ldof.triage.open.held", () => PerReason(why => _openHeld.GetValueOrDefault(why)),
            description: "Stories that are held back and are not over.");
        meter.CreateObservableGauge(
            "ldof.triage.incidents.remembered", () => _remembered, description: "Incidents held in memory.");
        meter.CreateObservableGauge(
            "ldof.waiting",
            () => outages.All.Select(each => Labelled(each.Description is null ? 0 : 1, "dependency", each.What)),
            description: "1 while triage is waiting for this, and else 0.");
        return meter;
    }

    private static IEnumerable<Measurement<long>> PerReason(Func<Hold, long> read) =>
        Enum.GetValues<Hold>().Select(why => Labelled(read(why), "reason", AlertJson.Word(why)));

    private static Measurement<long> Labelled(long value, string label, string? text) =>
        new(value, new KeyValuePair<string, object?>(label, text));
}
