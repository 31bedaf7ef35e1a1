using System.Globalization;
using System.Text;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Host.Terminals;

namespace Ldof.Host.Output;

/// <summary>A table for people. Rows appear as they come, so a column starts out roomy and only ever widens.</summary>
internal sealed class TableWriter(ConsoleEnvironment terminal) : ResultWriter
{
    private const int LongestText = 32;
    private const int MostPendingRows = 1000;

    private readonly List<Cell[]> _pending = [];
    private readonly Dictionary<string, int> _widths = [];
    private string[] _titles = [];

    public override bool HasPending => _pending.Count > 0;

    public bool ShowsTime { get; init; } = true;

    /// <summary>Adds a last column to the alerts.</summary>
    public (string Title, Func<Alert, string> Text)? Remark { get; init; }

    public override void Write(Alert alert)
    {
        Cell?[] origin =
        [
            alert.Source.Partition is null
                ? Number("row", alert.Source.Position)
                : new Cell("source", SafeText.ForTerminal(alert.Source.Id), IsNumber: false),
            Text("time", ShowsTime ? alert.Time?.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) : null),
            Text("detector", alert.Detector),
        ];
        var remark = Remark is var (title, text) ? Text(title, text(alert)) : null;
        Add([.. origin, .. alert.Summary is null ? Numbers(alert) : Words(alert), remark]);
    }

    public override void Write(RowScore row) =>
        Add(Number("row", row.Row), Text("detector", row.Detector), Text("key", row.Key), Score(row.Score));

    public override void Flush()
    {
        foreach (var cell in _pending.SelectMany(row => row))
        {
            _widths[cell.Title] = Math.Max(_widths.GetValueOrDefault(cell.Title, cell.Title.Length), cell.Text.Length);
        }

        var text = new StringBuilder();
        foreach (var row in _pending)
        {
            if (!row.Select(cell => cell.Title).SequenceEqual(_titles))
            {
                _titles = [.. row.Select(cell => cell.Title)];
                var header = Line(row.Select(cell => cell with { Text = cell.Title }));
                text.Append(
                    terminal.OutputIsTerminal && terminal.WantsColour ? $"\e[1m{header}\e[0m" : header).Append('\n');
            }

            text.Append(Line(row)).Append('\n');
        }

        _pending.Clear();
        terminal.Print(text.ToString());
    }

    private static Cell?[] Numbers(Alert alert)
    {
        var driver = alert.Features[0];
        var gap = (driver.Smoothed ?? driver.Value) - driver.Expected;
        return
        [
            Text("key", alert.Key),
            Score(alert.Score),
            new Cell("rank", $"{alert.Rank}", IsNumber: true),
            Text("driven by", driver.Name),
            new Cell("share", $"{driver.Share * 100:0}%", IsNumber: true),
            Number("value", driver.Value, driver.Value - driver.Expected),
            driver.Smoothed is { } smoothed ? Number("smoothed", smoothed, gap) : null,
            Number("expected", driver.Expected, gap),
            alert.Suppressed is { } suppressed ? Number("suppressed", suppressed) : null,
        ];
    }

    /// <summary>The summary names the key, the feature and its values.</summary>
    private static Cell?[] Words(Alert alert) =>
    [
        Text("status", AlertJson.Word(alert.Status == AlertStatus.Resolved ? alert.Status : alert.Severity)?.PadRight(8)),
        Text("reason", AlertJson.Word(alert.Reason)?.PadRight(11)),
        Score(alert.HasScore ? alert.Score : double.NaN),
        new Cell("summary", SafeText.ForTerminal(alert.Summary ?? ""), IsNumber: false),
    ];

    private static Cell? Text(string title, string? text)
    {
        if (text is null)
        {
            return null;
        }

        var shown = string.Concat(text.EnumerateRunes().Take(LongestText));
        return new Cell(title, SafeText.ForTerminal(shown) + (shown.Length < text.Length ? "…" : ""), IsNumber: false);
    }

    private static Cell Score(double score) => new(
        "score", (score switch { double.NaN => "-", < 1e6 => $"{score:0.00}", _ => $"{score:0.00e0}" }).PadLeft(8),
        IsNumber: true);

    private static Cell Number(string title, long number) => new(title, $"{number,7}", IsNumber: true);

    /// <summary>With as many digits as it takes to show the gap, also for values like 1700000000.1.</summary>
    private static Cell Number(string title, double number, double gap)
    {
        var needed = Math.Log10(Math.Abs(number / gap)) + 3;
        var digits = double.IsFinite(needed) ? (int)Math.Clamp(Math.Ceiling(needed), 5, 17) : 5;
        var rounded =
            double.Parse(number.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return new Cell(title, $"{(double.IsFinite(rounded) ? rounded : number),9}", IsNumber: true);
    }

    private void Add(params Cell?[] cells)
    {
        _pending.Add([.. cells.OfType<Cell>()]);
        if (_pending.Count == MostPendingRows)
        {
            Flush();
        }
    }

    private string Line(IEnumerable<Cell> cells) => string.Join(
        "  ", cells.Select(cell => cell.IsNumber
            ? cell.Text.PadLeft(_widths[cell.Title])
            : cell.Text.PadRight(_widths[cell.Title]))).TrimEnd();

    private sealed record Cell(string Title, string Text, bool IsNumber);
}
