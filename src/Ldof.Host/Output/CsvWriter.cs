using System.Buffers;
using System.Globalization;
using System.Text;
using Ldof.Formats;
using Ldof.Formats.Alerts;
using Ldof.Host.Terminals;

namespace Ldof.Host.Output;

/// <summary>CSV that a spreadsheet opens safely. An alert comes with the feature that drove it most.</summary>
internal sealed class CsvWriter(ConsoleEnvironment terminal, bool listsScores) : ResultWriter
{
    /// <summary>At a semicolon or a tab, some locales' spreadsheets would start a new cell.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly StringBuilder _pending = new(listsScores
        ? "row,key,score\n"
        : "id,row,key,time,score,rank,knnDistance,innerDistance,k,windowSize,suppressed,"
            + "feature,value,expected,share\n");

    public override bool HasPending => _pending.Length > 0;

    public override void Write(Alert alert)
    {
        var (score, driver) = (alert.Score, alert.Features[0]);
        WriteLine(
            Text(alert.Source.Id), alert.Source.Partition is null ? alert.Source.Position : null, Text(alert.Key),
            alert.Time?.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFK", CultureInfo.InvariantCulture), score.Score, alert.Rank,
            score.KnnDistance, score.InnerDistance, alert.K, alert.WindowSize, alert.Suppressed,
            Text(driver.Name), driver.Value, driver.Expected, driver.Share);
    }

    public override void Write(long row, string? key, double score) =>
        WriteLine(row, Text(key), double.IsNaN(score) ? null : score);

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

    private void WriteLine(params ReadOnlySpan<object?> cells)
    {
        _pending.AppendJoin(',', cells).Append('\n');
        if (_pending.Length > MostPending)
        {
            Flush();
        }
    }
}
