using Ldof.Actors.Watching;
using Ldof.Core;
using Ldof.Core.Evaluation;
using Ldof.Core.Streaming;
using Ldof.Formats;
using Ldof.Formats.Alerts;
using Ldof.Formats.Files;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;
using Ldof.Web;

namespace Ldof.Host.Files;

/// <summary>
/// All that <c>score</c> and <c>replay</c> say about a file: results, rejections, accuracy, the summary and the report.
/// </summary>
internal sealed class FileRun : IDisposable
{
    /// <summary>For each reason, on a terminal, where more would bury the results.</summary>
    private const int MostRejectionsShown = 20;

    private readonly Invocation _call;
    private readonly EventFile _file;
    private readonly ResultWriter _results;
    private readonly string? _reportPath;
    private readonly LabelTally? _labels;
    private readonly Dictionary<RejectReason, long> _rejected = [];

    public FileRun(Invocation call, EventFile file)
    {
        (_call, _file, _results, _reportPath) = (call, file, call.NewResultWriter(), call.ReportPath());
        ListsScores = call.Settings.Get(OutputSettings.Scores, false);
        Progress = new ProgressLine(call.Terminal);
        History = _reportPath is null ? null : RunHistory.ForReport();
        _labels = call.Settings.Has(InputSettings.Label) ? new LabelTally() : null;
    }

    public Counters Counters { get; } = new();

    public ProgressLine Progress { get; }

    /// <summary>Null unless a report is wanted.</summary>
    public RunHistory? History { get; }

    public bool ListsScores { get; }

    /// <summary>Whether <see cref="AddScore"/> has anything to do.</summary>
    public bool WantsScores => ListsScores || _labels is not null;

    public void AddScore(long row, string? key, double score, bool? isAnomaly)
    {
        if (ListsScores)
        {
            _results.Write(row, key, score);
        }

        if (isAnomaly is { } label)
        {
            _labels?.Add(score, label);
        }
    }

    public void AddAlert(Alert alert, bool? isAnomaly)
    {
        if (!ListsScores)
        {
            _results.Write(alert);
        }

        if (isAnomaly is { } label)
        {
            _labels?.AddAlert(label);
        }
    }

    public void AddRejection(long line, Rejection rejection)
    {
        var count = _rejected[rejection.Reason] = _rejected.GetValueOrDefault(rejection.Reason) + 1;
        var most = _call.Terminal.ErrorIsTerminal ? MostRejectionsShown : long.MaxValue;
        if (count <= most)
        {
            var more = count == most ? " (more like this are only counted; 2>FILE lists them all)" : "";
            Say($"{_file.Name}: line {line}: {rejection.Detail}{more}");
        }
    }

    public void Flush()
    {
        if (_results.HasPending)
        {
            Progress.Clear();
            _results.Flush();
        }
    }

    /// <exception cref="LdofException">There is no usable row.</exception>
    public void EndReading()
    {
        if (_rejected.Count > 0)
        {
            var reasons = _rejected.OrderByDescending(count => count.Value)
                .Select(count => $"{count.Value:N0} {count.Key.Code()}");
            Say($"Rejected {SummaryText.Count(_rejected.Values.Sum(), "row")}: {string.Join(", ", reasons)}.");
        }

        if (Counters[Counted.Events] == 0)
        {
            throw new LdofException(_rejected.Count == 0
                ? $"{_file.Name} has no rows. Check that it is the right file."
                : $"{_file.Name} has no usable row. The lines above say why.");
        }
    }

    public void Finish(StreamOptions options, bool isStream)
    {
        Flush();
        Say(SummaryText.Funnel(Counters));
        if (_labels is not null)
        {
            Say(_labels.Report().ToString());
        }

        WriteReport(options, isStream);
    }

    public void WriteReport(StreamOptions options, bool isStream)
    {
        if (_reportPath is not null)
        {
            HtmlReport.Write(_reportPath, OutputSettings.Heading(_file.Name, options, isStream), Counters, History!);
            Say($"Wrote {_reportPath}.");
        }
    }

    public void Say(string line)
    {
        Progress.Clear();
        _call.Terminal.Error.WriteLine(SafeText.ForTerminal(line));
    }

    public void Dispose() => Progress.Dispose();
}
