using Ldof.Core;
using Ldof.Core.Options;
using Ldof.Host.Tuning.Profiling;

namespace Ldof.Host.Tuning.Designing;

/// <summary>Detectors for raw events, such as requests, payments and changes to rows.</summary>
internal sealed class EventDesign(EventTable table)
{
    /// <summary>With fewer in an interval, chance hides a change in their number.</summary>
    private const int EventsPerInterval = 20;

    private const int MostSources = 100;
    private const int MostAverages = 2;
    private const int MostCategories = 2;

    private static readonly int[] Minutes = [1, 5, 15, 60, 360, 1440];

    private readonly List<FieldColumn> _numbers = table.Measurements();
    private readonly List<FieldColumn> _complete = table.Columns.FindAll(column => column.IsComplete);

    /// <summary>Whether some field is of a sort that only raw events have.</summary>
    public bool HasSigns => (Status ?? Operation ?? Level ?? Actors.FirstOrDefault()) is not null;

    public bool HasLevels => Level is not null;

    public bool IsChangeLog => Operation is not null;

    private FieldColumn? Status => _complete.About(["status", "code"])
        .FirstOrDefault(column => Array.TrueForAll(column.Numbers, number => number is >= 100 and < 600))
        ?? table.Columns.Find(column => column.IsHttpStatus && 2 * column.Present > table.Count);

    /// <summary>Debezium's mark for a create, an update, a delete or a snapshot's read.</summary>
    private FieldColumn? Operation =>
        _complete.About(["op"]).FirstOrDefault(column => column.Values.All(value => value is [>= 'a' and <= 'z']));

    private FieldColumn? Level => table.Columns.About(FieldNames.Levels)
        .FirstOrDefault(column => 2 * column.Present > table.Count && LogLevels.IsError(column) is not null);

    private IEnumerable<FieldColumn> Actors => _complete.About(FieldNames.Actors)
        .Where(column => column.Values.Count >= 5 && column.Values.Count < 0.9 * table.Count
            && (!column.IsNumeric || (column.IsWhole && !_numbers.Contains(column))));

    /// <summary>One of enough to judge against each other.</summary>
    private FieldColumn? Actor => Actors.FirstOrDefault(column => column.Values.Count >= 10);

    /// <summary>Syslog's app is any program on a host, and most say too little to be counted apart.</summary>
    private FieldColumn? Source => _complete
        .Where(column => column.Values.Count <= MostSources && !_numbers.Contains(column))
        .Where(column => column.Name != "app" || !table.Columns.Exists(other => other.Name is "pid" or "facility"))
        .About(FieldNames.Sources)
        .FirstOrDefault();

    /// <summary>Sentences, of which the longest are not in the sample's columns. An access log has none.</summary>
    private FieldColumn? Message => Status is not null && _complete.About(FieldNames.Targets).Any()
        ? null
        : table.Columns.About(FieldNames.Messages).FirstOrDefault(column => 2 * column.Present > table.Count
            && !table.IsTaken(column.Name)
            && 2 * column.Texts.Count(text => text?.Any(c => c is ' ' or > '\u2E7F') == true) > column.Present);

    private FieldColumn? Amount => _numbers.About(FieldNames.Amounts)
        .FirstOrDefault(column => column.Numbers.Count(double.IsFinite) == column.Present);

    /// <summary>For records with no time and no measurement. Null if they have no category either.</summary>
    public DetectorPlan? Rarities()
    {
        var categories = _complete.FindAll(column => column.Values.Count is > 1 and <= MostSources
            && column.Values.Count < table.Count / 10 && !table.IsTaken(column.Name)
            && FieldNames.RoleOf(column.Name, column.IsNumeric) is null or "a code");
        string[] why = ["These fields are categories, so it watches for a value that is rare or new."];
        return categories is [] ? null : DetectorPlan.On(table, "categories", why, [], new()
        {
            Compute = DetectorPlan.Computed([.. categories.Take(MostCategories).Select(Rarity)]),
            Method = ScoreMethod.Blend,
            MinScore = 5,
            WarmUp = 1000,
        });
    }

    /// <summary>Null unless the records are log lines, or the user has said what may be new.</summary>
    public DetectorPlan? NewValues(string? given)
    {
        if ((given ?? (Message is { } message ? $"pattern({message.Reference})" : null)) is not { } expression)
        {
            return null;
        }

        var why = given is null
            ? "These are log lines, so a kind of message that has not been seen before alerts, once."
            : "A value that has not been seen before alerts, once.";
        return DetectorPlan.On(table, given is null ? "messages" : "values", [why], [], new()
        {
            KeyFields = Source is { } source ? [source.Name] : [],
            New = expression,
        });
    }

    public IEnumerable<DetectorPlan> Plans() =>
        new[] { Traffic(), Payments() ?? Clients() }.OfType<DetectorPlan>();

    private static (string, string) Rarity(FieldColumn column) =>
        ($"new_{DetectorPlan.ShortName(column.Name)}", $"coalesce(rarity({column.Reference}), 0)");

    private DetectorPlan Traffic()
    {
        var source = Source;
        var every = IntervalFor(source);
        string[] why =
        [
            $"These are raw events, so they are summed up every {ValueSyntax.Write(every)}"
                + (source is null ? "." : $" for each {SafeText.Quote(source.Name)}."),
            "A storm or a lull then alerts.",
        ];
        return DetectorPlan.On(
            table, "traffic", why, Operation is { } op ? [$"{op.Reference} != 'r'"] : [], Presets.Monitor() with
            {
                KeyFields = source is null ? [] : [source.Name],
                Every = every,
                Compute = DetectorPlan.Computed([.. Aggregates()]),
            });
    }

    private IEnumerable<(string, string)> Aggregates()
    {
        if (Operation is { Reference: var op })
        {
            yield return ("inserts", $"sum({op} = 'c')");
            yield return ("updates", $"sum({op} = 'u')");
            yield return ("deletes", $"sum({op} = 'd')");
        }
        else
        {
            yield return ("events", "count()");
        }

        if (Status is not null || Level is not null)
        {
            yield return ("errors", Status is { } status
                ? $"avg({status.Reference} >= 500)"
                : $"avg({LogLevels.IsError(Level!)})");
        }

        if (Amount is { } amount)
        {
            yield return (DetectorPlan.ShortName(amount.Name), $"sum({amount.Reference})");
        }

        // An interval has no point until each feature has had a value, so a rare field would hold the others up.
        var others = _numbers.FindAll(column => column != Amount && column != Level && column.IsNumbersOrGaps
            && column.Values.Count > 1 && column.Present >= table.Count / 10);
        var durations = others.About(FieldNames.Durations).OrderBy(column => !column.IsAllNumbers).Take(1).ToList();
        foreach (var column in durations.Union(others.Where(column => column.IsAllNumbers))
            .Take(durations.Count + MostAverages))
        {
            var function = durations.Contains(column) ? "p90" : "avg";
            yield return ($"{DetectorPlan.ShortName(column.Name)}_{function}", $"{function}({column.Reference})");
        }
    }

    private DetectorPlan? Payments()
    {
        if (Actor is not { } actor || Amount is not { } amount)
        {
            return null;
        }

        var categories = _complete.About(FieldNames.Categories).Take(MostCategories).ToList();
        var names = SafeText.List(categories.ConvertAll(column => column.Name));
        string[] why =
        [
            $"Each {SafeText.Quote(actor.Name)} has few events, so all are judged against each other, by the size of",
            categories is [] ? "the amount." : $"the amount and by how rare its {names} is for it.",
        ];
        return DetectorPlan.On(table, "amounts", why, [$"{amount.Reference} > 0"], Peers(actor) with
        {
            Compute = DetectorPlan.Computed([("log_amount", $"log({amount.Reference})"), .. categories.Select(Rarity)]),
            Window = CountOrDuration.Events(5000),
            WarmUp = 5000,
        });
    }

    private DetectorPlan? Clients()
    {
        if (Actor is not { } actor)
        {
            return null;
        }

        var targets = _complete.Where(column => column != actor).About([.. FieldNames.Targets, .. FieldNames.Actors]);
        var spread = targets.Take(1).Select(column =>
            ($"distinct_{DetectorPlan.ShortName(column.Name)}", $"distinct({column.Reference})"));
        string[] why = [$"It judges each {SafeText.Quote(actor.Name)} against the others, even a newcomer."];
        return DetectorPlan.On(table, "clients", why, [], Peers(actor) with
        {
            Every = TimeSpan.FromMinutes(10),
            Compute = DetectorPlan.Computed([("events", "count()"), .. spread]),
            Direction = ["up"],

            // No incidents, as a client that leaves would never resolve its own.
            Cooldown = CountOrDuration.Time(TimeSpan.FromHours(1)),
        });
    }

    private static DetectorOptions Peers(FieldColumn actor) =>
        new() { KeyFields = [actor.Name], Peers = PeerGroups.All, Method = ScoreMethod.Blend, MinScore = 20 };

    /// <summary>The shortest in which the middling source has enough events.</summary>
    private TimeSpan IntervalFor(FieldColumn? source)
    {
        var counts = source?.Texts.CountBy(text => text!).Select(each => each.Value).Order().ToList() ?? [table.Count];

        // The middle half of the events tells the pace, whatever wrong times there are at the ends.
        var span = 2 * new TimeSpan(table.Times[3 * table.Count / 4] - table.Times[table.Count / 4]);
        var perMinute = counts[counts.Count / 2] / span.TotalMinutes;

        // To wait longer than an hour for an alert is worse than some noise in the count.
        return TimeSpan.FromMinutes(Minutes.FirstOrDefault(
            minutes => perMinute * minutes >= EventsPerInterval / (minutes < 60 ? 1 : 4), Minutes[^1]));
    }
}
