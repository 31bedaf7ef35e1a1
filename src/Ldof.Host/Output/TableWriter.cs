using System.Globalization;
using System.Text;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Host.Terminals;

namespace Ldof.Host.Output;

/// <summary>A table for people: says what goes into the columns of a <see cref="TableLayout"/>.</summary>
internal sealed class TableWriter(ConsoleEnvironment terminal) : ResultWriter
{
    private const int LongestName = 120;
    private const int MostPendingRows = 1000;

    private readonly List<Cell[]> _pending = [];
    private TableLayout? _table;

    public override bool HasPending => _pending.Count > 0;

    public bool ShowsTime { get; init; } = true;

    /// <summary>Adds a last column to the alerts.</summary>
    public (string Title, Func<Alert, string> Text)? Remark { get; init; }

    /// <summary>Alerts of several detectors have only words in common.</summary>
    public override void Write(Alert alert)
    {
        var inWords = alert is { Summary: not null } or { Detector: not null } or { Features: [] };
        var source = alert.Source.Partition is null
            ? Whole("row", alert.Source.Position, 7)
            : new Cell("source", SafeText.ForTerminal(alert.Source.Id), alert.Source.Name.Length + 8);
        var time = alert.Time?.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
        Add([
            source with { Importance = Importance.Medium },
            ShowsTime && time is not null ? new Cell("time", time, time.Length) { Importance = Importance.High } : null,
            .. inWords ? Words(alert) : Numbers(alert),
            Remark is var (title, text) ? new Cell(title, text(alert), 6) : null,
        ]);
    }

    public override void Write(RowScore row)
    {
        if (row.Account is not { } account)
        {
            Add(Whole("row", row.Row, 9), Name("detector", row.Detector), Name("key", row.Key), Score(row.Score));
            return;
        }

        var place = account.Time?.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) is { } time
            ? new Cell("time", time, time.Length)
            : Whole("row", row.Row, 7);
        foreach (var feature in account.Features)
        {
            var detector = row.Detector is null ? "" : $"{row.Detector}: ";
            var subject = Name("", $"{detector}{feature.Name}{(row.Key is null ? "" : $" on {row.Key}")}")!.Text;
            var verdict = account.HeldBy ?? "(alerted)";
            Add(
                place,
                Score(row.Score),
                new Cell("held by", verdict, "usual_for_the_time".Length),
                new Cell("feature", $"{subject} {Standing(feature)}", 20) { IsElastic = true });
        }
    }

    public override void Flush()
    {
        var text = new StringBuilder();
        while (_pending is [var first, ..])
        {
            List<Cell[]> alike = [.. _pending.TakeWhile(new TableLayout([first]).Takes)];
            if (_table?.Takes(first) != true)
            {
                _table = new TableLayout(alike);
                var isBold = terminal.OutputIsTerminal && terminal.WantsColour;
                text.Append(isBold ? $"\e[1m{_table.Header}\e[0m" : _table.Header).Append('\n');
            }

            text.Append(_table.Lines(alike)).Append('\n');
            _pending.RemoveRange(0, alike.Count);
        }

        terminal.Print(text.ToString());
    }

    private static string Standing(FeatureAccount feature)
    {
        var gap = feature.Value - feature.Expected ?? 0;
        string Text(double number) => Number("", number, gap).Text;
        return $"is {Text(feature.Value)}" + (feature.Expected is { } expected ? $", expected {Text(expected)}" : "")
            + (feature.Low, feature.High) switch
            {
                ({ } low, { } high) => $" ({Text(low)} to {Text(high)})",
                ({ } low, null) => $" (from {Text(low)})",
                (null, { } high) => $" (up to {Text(high)})",
                _ => "",
            };
    }

    private static Cell?[] Numbers(Alert alert)
    {
        var driver = alert.Features[0];
        var scored = driver.Smoothed ?? driver.Value;
        var gap = scored - driver.Expected;
        return
        [
            Name("key", alert.Key),
            Score(alert.Score),
            Whole("rank", alert.Rank, 4) with { Importance = Importance.Low },
            Name("driven by", driver.Name),
            new Cell("share", $"{driver.Share * 100:0}%", 5) { Shorten = _ => "", Importance = Importance.Low },
            driver.Smoothed is null ? null : Number("value", driver.Value, gap) with { Importance = Importance.Medium },
            Number(driver.Smoothed is null ? "value" : "smoothed", scored, gap),
            Number("expected", driver.Expected, gap),
            alert.Suppressed is { } suppressed
                ? Whole("suppressed", suppressed, 0) with { Importance = Importance.Low }
                : null,
        ];
    }

    private static Cell?[] Words(Alert alert)
    {
        var status = AlertJson.Word(alert.Status == AlertStatus.Resolved ? alert.Status : alert.Severity) ?? "warning";
        var summary = (alert.Detector is null ? "" : $"{alert.Detector}: ") + AlertSentence.Of(alert);
        return
        [
            new Cell("status", status, 8),
            new Cell(alert.Detector is null ? "summary" : "detector: summary", summary, 40) { IsElastic = true },
        ];
    }

    private static Cell? Name(string title, string? text)
    {
        if (text is null)
        {
            return null;
        }

        var shown = string.Concat(text.EnumerateRunes().Take(LongestName));
        var marked = SafeText.ForTerminal(shown) + (shown.Length < text.Length ? "…" : "");
        return new Cell(title, marked, 8) { IsElastic = true };
    }

    private static Cell Score(double score) =>
        new("score", score switch { double.NaN => "-", < 1e4 => $"{score:0.00}", _ => $"{score:0.00e0}" }, 7)
        {
            Shorten = _ => $"{score:0.0e0}",
        };

    private static Cell Whole(string title, long number, int width) =>
        new(title, $"{number}", width) { Shorten = _ => $"{number}" };

    /// <summary>With as many digits as it takes to show the gap, also for values like 1700000000.1.</summary>
    private static Cell Number(string title, double number, double gap)
    {
        var needed = Math.Log10(Math.Abs(number / gap)) + 3;
        var digits = double.IsFinite(needed) ? (int)Math.Clamp(Math.Ceiling(needed), 5, 17) : 5;
        var rounded =
            double.Parse(number.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        var shorter = Enumerable.Range(1, digits).Reverse()
            .Select(fewer => number.ToString($"G{fewer}", CultureInfo.InvariantCulture));
        return new Cell(title, $"{(double.IsFinite(rounded) ? rounded : number)}", 8)
        {
            Shorten = width => shorter.First(text => text.Length <= width),
        };
    }

    private void Add(params Cell?[] cells)
    {
        _pending.Add([.. cells.OfType<Cell>()]);
        if (_pending.Count == MostPendingRows)
        {
            Flush();
        }
    }
}
