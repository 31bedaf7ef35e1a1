using System.Buffers;
using System.Globalization;
using System.Text;
using Ldof.Core;
using Ldof.Host.Terminals;

namespace Ldof.Host.Output;

/// <summary>CSV that a spreadsheet opens safely. An alert comes with the feature that drove it most.</summary>
internal sealed class CsvWriter(ConsoleEnvironment terminal, bool listsScores, bool namesDetectors) : ResultWriter
{
    /// <summary>At a semicolon or a tab, some locales' spreadsheets would start a new cell.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly StringBuilder _pending = new StringBuilder(listsScores
        ? "row,key,score"
        : "id,row,key,time,score,rank,knnDistance,innerDistance,k,windowSize,suppressed,"
            + "feature,value,expected,share").Append(namesDetectors ? ",detector\n" : "\n");

    public override bool HasPending => _pending.Length > 0;

    public override void Write(Alert alert)
    {
        var driver = alert.Features[0];
        WriteLine(
            alert.Detector, Text(alert.Id), alert.Source.Partition is null ? alert.Source.Position : null, Text(alert.Key),
            alert.Time?.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture), alert.Score, alert.Rank,
            alert.KnnDistance, alert.InnerDistance, alert.K, alert.WindowSize, alert.Suppressed,
            Text(driver.Name), driver.Value, driver.Expected, driver.Share);
    }

    public override void Write(RowScore row) =>
        WriteLine(row.Detector, row.Row, Text(row.Key), double.IsNaN(row.Score) ? null : row.Score);

    public override void Flush()
    {
        terminal.Print(_pending.ToString());
        _pending.Clear();
    }

    private static string Text(string? text)
    {
        var safe = SafeText.ForSpreadsheet(text ?? "");
        return safe.AsSpan().ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }

    private void WriteLine(string? detector, params ReadOnlySpan<object?> cells)
    {
        _pending.AppendJoin(',', cells).Append(namesDetectors ? $",{Text(detector)}\n" : "\n");
        if (_pending.Length > MostPending)
        {
            Flush();
        }
    }
}
