using System.Buffers;
using System.Globalization;
using System.Text;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Host.Terminals;

namespace Ldof.Host.Output;

/// <summary>Which columns there are, beyond those of a plain alert.</summary>
/// <param name="ListsScores">A row's score, in place of an alert.</param>
/// <param name="HasSummaries">The columns of incidents and silences.</param>
/// <param name="Explains">With the scores, a line for each feature of a row.</param>
internal sealed record CsvColumns(
    bool ListsScores = false, bool NamesDetectors = false, bool HasSummaries = false, bool Explains = false)
{
    public string Header =>
        (ListsScores
            ? "row,key,score" + (Explains ? ",time,heldBy,feature,value,expected,low,high" : "")
            : "id,row,key,time,score,rank,knnDistance,innerDistance,k,windowSize,suppressed,feature,value,expected,"
                + (HasSummaries ? "share,status,incident,reason,severity,outcome,summary" : "share"))
        + (NamesDetectors ? ",detector\n" : "\n");

    /// <summary>A named detector may have others beside it, which have incidents where it has none.</summary>
    public static CsvColumns For(Alert first) => new(
        NamesDetectors: first.Detector is not null,
        HasSummaries: first.Detector is not null || first.Status is not null);
}

/// <summary>CSV that a spreadsheet opens safely. An alert comes with the feature that drove it most.</summary>
/// <param name="columns">Null where the detectors are not known, for the first alert to tell.</param>
internal sealed class CsvWriter(ConsoleEnvironment terminal, CsvColumns? columns) : ResultWriter
{
    /// <summary>At a semicolon or a tab, some locales' spreadsheets would start a new cell.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly StringBuilder _pending = new(columns?.Header);

    public override bool HasPending => _pending.Length > 0;

    public override void Write(Alert alert)
    {
        var all = Begin(CsvColumns.For(alert));
        var time = Text(alert.Time);
        object?[] score = alert.HasScore
            ? [alert.Score, alert.Rank, alert.KnnDistance, alert.InnerDistance, alert.K, alert.WindowSize]
            : new object?[6];
        object?[] driver = alert.Features is [var first, ..]
            ? [Text(first.Name), first.Value, first.Expected, first.Share]
            : new object?[4];
        object?[] incident = all.HasSummaries
            ?
            [
                AlertJson.Word(alert.Status), Text(alert.Incident), AlertJson.Word(alert.Reason),
                AlertJson.Word(alert.Severity), AlertJson.Word(alert.Outcome), Text(alert.Summary),
            ]
            : [];
        long? row = alert.Source.Partition is null ? alert.Source.Position : null;
        WriteLine(
            alert.Detector,
            [Text(alert.Id), row, Text(alert.Key), time, .. score, alert.Suppressed, .. driver, .. incident]);
    }

    public override void Write(RowScore row)
    {
        object?[] cells = [row.Row, Text(row.Key), double.IsNaN(row.Score) ? null : row.Score];
        if (row.Account is not { } account)
        {
            WriteLine(row.Detector, cells);
            return;
        }

        foreach (var (name, value, expected, low, high) in account.Features)
        {
            WriteLine(
                row.Detector, [.. cells, Text(account.Time), account.HeldBy, Text(name), value, expected, low, high]);
        }
    }

    public override void Flush()
    {
        terminal.Print(_pending.ToString());
        _pending.Clear();
    }

    public override void End()
    {
        Begin(new CsvColumns());
        Flush();
    }

    private static string? Text(DateTime? time) =>
        time?.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture);

    private static string Text(string? text)
    {
        var safe = SafeText.ForSpreadsheet(text ?? "");
        return safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }

    /// <summary>Settles the columns, unless that has been done.</summary>
    private CsvColumns Begin(CsvColumns wanted)
    {
        if (columns is null)
        {
            columns = wanted;
            _pending.Append(wanted.Header);
        }

        return columns;
    }

    private void WriteLine(string? detector, params ReadOnlySpan<object?> cells)
    {
        _pending.AppendJoin(',', cells).Append(columns!.NamesDetectors ? $",{Text(detector)}\n" : "\n");
        if (_pending.Length > MostPending)
        {
            Flush();
        }
    }
}
