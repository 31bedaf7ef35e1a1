using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Ldof.Core;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Sources;

/// <summary>A line of text as <c>message</c>, with the fields and time of the first known form that it fits.</summary>
internal sealed partial class LogLines(DetectorOptions options)
{
    /// <summary>A line's fields are at its start. The built-in forms see no more, which bounds their time.</summary>
    private const int HeadLength = 8192;

    private const string Iso = @"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d([.,]\d+)?(Z|[-+]\d\d:?\d\d)?";
    private const string Yearless = @"[A-Z][a-z]{2} [ \d]?\d \d\d:\d\d:\d\d(\.\d+)?";
    private const string InQuotes = @"(?>[^""\\]|\\.)*";
    private const RegexOptions Flags = RegexOptions.ExplicitCapture | RegexOptions.Singleline;

    private static readonly string[] Severities =
        ["emerg", "alert", "crit", "err", "warning", "notice", "info", "debug"];

    private static readonly string[] Facilities =
    [
        "kern", "user", "mail", "daemon", "auth", "syslog", "lpr", "news", "uucp", "cron", "authpriv", "ftp", "ntp",
        "audit", "alert", "clock", .. Enumerable.Range(0, 8).Select(number => $"local{number}"),
    ];

    private readonly Regex? _own = options.Parse is null ? null : Compile(options.Parse);
    private readonly TimeFormat _times = TimeFormat.Named(options.TimeField is null ? options.TimeFormat : null);
    private readonly List<(string Name, string Text)> _fields = [];

    /// <summary>The start of a table may be prose too, but its rows have one shape and are mostly numbers.</summary>
    public static bool Recognises(List<ArraySegment<byte>> records)
    {
        var lines = records.ConvertAll(record => Utf8Text.Decode(record.AsSpan(0, Math.Min(record.Count, HeadLength))));
        if (records.Exists(record => record.AsSpan().Contains((byte)0) || record is [(byte)'{', ..]
            || JsonText.IsContainer(record)))
        {
            return false;
        }

        bool IsKnown(string line) => Known(line) is not null || Pairs().IsMatch(line);
        var words = lines.ConvertAll(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        var isProse = lines.Count >= 10 && words[0].Length > 3 && words.DistinctBy(line => line.Length).Count() > 2
            && words.Count(line => line.Count(word => word.All(char.IsLetter)) >= 2) > 0.8 * lines.Count
            && !",;\t|".Any(mark => lines[0].Contains(mark)
                && lines.Count(line => line.Contains(mark)) > 0.8 * lines.Count)
            && !lines.Exists(line => line.TrimStart() is ['"' or '{', ..]);
        return isProse || (IsKnown(lines[0]) && 2 * lines.Count(IsKnown) > lines.Count);
    }

    public void Read(ArraySegment<byte> record, EventWriter events)
    {
        var line = Utf8Text.Decode(JsonRecord.WithoutMark(record)).TrimEnd('\r', '\n');
        var head = line[..Math.Min(line.Length, HeadLength)];
        _fields.Clear();
        if ((_own?.Match(line) ?? Known(head) ?? Timed().Match(head)) is { Success: true } match)
        {
            foreach (var group in match.Groups.Values.Where(group => group.Success && !char.IsDigit(group.Name[0])))
            {
                Add(group.Name, _own is null && group.Name == "message" ? line[group.Index..] : group.Value);
            }
        }
        else if (_own is null && Pairs().Match(head) is { Success: true, Groups: var pairs })
        {
            foreach (var (name, value) in pairs["name"].Captures.Zip(pairs["value"].Captures))
            {
                var text = value.Value is ['"', ..] ? Utf8Text.Decode(Quoted.Content(Bytes(value.Value))) : value.Value;
                Add(name.Value switch { "msg" => "message", "ts" or "t" => "time", var other => other }, text);
            }
        }

        // A time that --time names is left for it to read.
        var written = options.TimeField is null ? _fields.Find(field => field.Name == "time").Text : null;
        var time = written is null ? null : _times.Parse(Bytes(written)) ?? InNearestYear(written, events.RecordTime);
        if (written is not null && time is null && _own is not null)
        {
            throw new InvalidDataException($"its time {SafeText.Quote(written)} needs a --time-format that fits");
        }

        if (!_fields.Exists(field => field.Name == "message"))
        {
            _fields.Add(("message", line));
        }

        events.Open(time);
        foreach (var (name, text) in _fields.Where(field => time is null || field.Name != "time"))
        {
            events.Field(Bytes(name), Bytes(text));
        }

        events.Close();
    }

    /// <summary>By a matcher that never backtracks, so its time is linear in the text.</summary>
    private static Regex Compile(string pattern)
    {
        try
        {
            // Go and Python spell a named group with a P.
            var regex = new Regex(
                pattern.Replace("(?P<", "(?<", StringComparison.Ordinal),
                RegexOptions.NonBacktracking | RegexOptions.ExplicitCapture);
            return regex.GetGroupNames().Length > 1
                ? regex
                : throw new UsageException(@"--parse has no named group. Name each field, as in 'took (?<ms>\d+) ms'.");
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            var limit = error is NotSupportedException ? " It must run in linear time." : "";
            throw new UsageException($"--parse cannot be used. {SafeText.ForTerminal(error.Message)}{limit}");
        }
    }

    private static Match? Known(string line) => Syslog5424().Match(line) is { Success: true } modern ? modern
        : Application().Match(line) is { Success: true } application ? application
        : Syslog3164().Match(line) is { Success: true } classic ? classic
        : AccessLog().Match(line) is { Success: true } access ? access
        : null;

    /// <summary>The latest year that does not put it well after the record was made, which for a file is now.</summary>
    private static long? InNearestYear(string text, long? made)
    {
        const string Form = "yyyy MMM d HH:mm:ss.FFFFFFF";
        var latest = new DateTime(EpochTime.InRange((made ?? DateTime.UtcNow.Ticks) + (2 * TimeSpan.TicksPerDay)) ?? 0);
        for (var year = latest.Year; year > latest.Year - 8; year--)
        {
            var dated = $"{year} {text}";
            if (DateTime.TryParseExact(dated, Form, CultureInfo.InvariantCulture, WrittenTime.Utc, out var time)
                && time <= latest)
            {
                return time.Ticks;
            }
        }

        return null;
    }

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private void Add(string name, string text)
    {
        if (name == "priority" && _own is null && int.TryParse(text, CultureInfo.InvariantCulture, out var priority)
            && priority is >= 0 and < 192)
        {
            _fields.AddRange(("severity", Severities[priority % 8]), ("facility", Facilities[priority / 8]));
        }
        else if (text != "-")
        {
            _fields.Add((name, text));
        }
    }

    [GeneratedRegex(
        @"^<(?<priority>\d{1,3})>1 (?<time>\S+) (?<host>\S+) (?<app>\S+) (?<pid>\S+) (?<msgid>\S+) "
        + $@"(-|(?>\[(?>[^""\]]|""{InQuotes}"")*\])+)( \uFEFF?(?<message>.*))?$",
        Flags)]
    private static partial Regex Syslog5424();

    /// <summary>Also as rsyslog writes it to files and to Kafka: with no priority, and with a whole time.</summary>
    [GeneratedRegex(
        $@"^(<(?<priority>\d{{1,3}})>)?((?<time>{Yearless})|(?<time>{Iso})(?= \S+ [^\s:]+(:|\[\d+\]) ))"
        + @"( (?<host>[^\s\[]*[^\s:\[]))? +((?<app>[^\s:\[]+)(\[(?<pid>\d+)\]:?|:) ?)?(?<message>.*)$",
        Flags)]
    private static partial Regex Syslog3164();

    /// <summary>A time and a level, as most logging libraries start a line.</summary>
    [GeneratedRegex(
        $@"^\[?(?<time>{Iso})\]?[ |-]+(\[[^\]]*\] +)?\[?"
        + @"(?<level>(?i:trace|debug|info|notice|warn|warning|error|severe|critical|fatal))\]?[ :|-]+"
        + @"(?<message>\S+ .*)$",
        Flags)]
    private static partial Regex Application();

    [GeneratedRegex(
        @"^((?<host>\S+) )??(?<client>\S+) \S+ (?<user>\S+) \[(?<time>[^\]]{20,32})\] "
        + $@"""((?<method>[A-Z]+) (?<path>(?>[^\s""?]+))(\?(?<query>(?>[^\s""]*)))?)?{InQuotes}"" "
        + $@"(?<status>\d{{3}}) (?<bytes>\d+|-)( ""(?<referer>{InQuotes})"" ""(?<agent>{InQuotes})"")?",
        Flags)]
    private static partial Regex AccessLog();

    /// <summary>Too little to tell a log from a table by, but enough to read once that is known.</summary>
    [GeneratedRegex($@"^\[?(?<time>{Iso})\]? +(?<message>.*)$", Flags)]
    private static partial Regex Timed();

    /// <summary>logfmt</summary>
    [GeneratedRegex($@"^(?>(?<name>[\w.@/-]+)=(?<value>""{InQuotes}""|[^\s""]*)( +|$)){{2,}}$", Flags)]
    private static partial Regex Pairs();
}
