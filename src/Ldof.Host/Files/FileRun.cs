using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Evaluation;
using Ldof.Core.Methods;
using Ldof.Core.Options;
using Ldof.Host.Output;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Host.Terminals;
using Ldof.Pipeline.Watching;
using Ldof.Web;

namespace Ldof.Host.Files;

/// <summary>What is gathered about one detector while a file is read.</summary>
/// <param name="History">Null unless a report is wanted.</param>
internal sealed record FileDetector(DetectorDefinition Definition, RunHistory? History)
{
    public Counters Counters { get; } = new();

    public LabelTally? Labels { get; } = Definition.Options.LabelField is null ? null : new();

    public Dictionary<RejectReason, long> Rejected { get; } = [];
}

/// <summary>
/// All that <c>score</c> and <c>replay</c> say about a file: results, rejections, accuracy, the summary and the report.
/// </summary>
internal sealed class FileRun : IDisposable
{
    /// <summary>For each reason. More would bury the results.</summary>
    private const int MostRejectionsShown = 5;

    private readonly Invocation _call;
    private readonly string _name;
    private readonly ResultWriter _results;
    private readonly string? _reportPath;
    private readonly bool _listsAllRejections;

    public FileRun(Invocation call, string name, IReadOnlyList<DetectorDefinition> detectors)
    {
        _call = call;
        _name = name;
        _results = call.NewResultWriter();
        _reportPath = call.ReportPath();
        _listsAllRejections =
            call.Settings.Get(CommonSettings.LogLevel, CommonSettings.Level.Info) == CommonSettings.Level.Debug;
        ListsScores = call.Settings.Get(OutputSettings.Scores, false);
        Progress = new ProgressLine(call.Terminal);
        Detectors =
            [.. detectors.Select(each => new FileDetector(each, _reportPath is null ? null : RunHistory.ForReport()))];
    }

    public IReadOnlyList<FileDetector> Detectors { get; }

    public ProgressLine Progress { get; }

    /// <summary>What the number of a rejected record is.</summary>
    public string PlaceWord { get; init; } = "line";

    public bool ListsScores { get; }

    public void ListScore(FileDetector detector, in Point point, double score, PointAccount? account = null) =>
        _results.Write(new RowScore(point.Origin.Position, point.Key.Name, score, detector.Definition.Name, account));

    public void AddAlert(FileDetector detector, Finding finding)
    {
        if (!ListsScores)
        {
            _results.Write(finding.Alert);
        }

        if (finding.Alert.HasScore && finding.Origin.IsAnomaly is { } label)
        {
            detector.Labels?.AddAlert(label);
        }
    }

    public void AddRejection(FileDetector detector, long line, Rejection rejection)
    {
        var count = detector.Rejected.GetValueOrDefault(rejection.Reason) + 1;
        detector.Rejected[rejection.Reason] = count;
        var most = _listsAllRejections ? long.MaxValue : MostRejectionsShown;
        if (count <= most)
        {
            var more = count == most ? " (more like this are only counted; --log-level debug lists them all)" : "";
            Say($"{_name}: {PlaceWord} {line}: {Named(detector, rejection.Detail)}{more}");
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
        var withRejections = Detectors.Where(detector => detector.Rejected.Count > 0).ToList();
        withRejections.ForEach(SumUpRejections);
        if (Detectors.All(detector => detector.Counters.Valid == 0))
        {
            throw new LdofException(withRejections.Count == 0
                ? $"{_name} has no rows. Check that it is the right file."
                : $"{_name} has no usable row. The lines above say why.");
        }

        foreach (var detector in Detectors)
        {
            Remark(detector);
        }
    }

    public void SumUpRejections(FileDetector detector)
    {
        if (detector.Rejected.Count > 0)
        {
            var reasons = detector.Rejected.OrderByDescending(count => count.Value)
                .Select(count => $"{count.Value:N0} {count.Key.Code()}");
            var rows = SummaryText.Count(detector.Rejected.Values.Sum(), "row");
            Say(detector, $"Rejected {rows}: {string.Join(", ", reasons)}.");
        }
    }

    public void Finish(bool isStream)
    {
        Flush();
        foreach (var detector in Detectors)
        {
            Say(detector, SummaryText.Funnel(detector.Counters));
            if (detector.Labels is { } labels)
            {
                Say(detector, labels.Report().ToString());
            }
        }

        WriteReport(isStream);
    }

    public void WriteReport(bool isStream)
    {
        if (_reportPath is not null)
        {
            var pages = Detectors.Select(each =>
                new DetectorPage(PageHeading.Of(_name, each.Definition, isStream), each.Counters, each.History!));
            HtmlReport.Write(_reportPath, [.. pages]);
            Say($"Wrote {_reportPath}.");
        }
    }

    public void Say(FileDetector detector, string line) => Say(Named(detector, line));

    public void Say(string line)
    {
        Progress.Clear();
        _call.Terminal.Error.WriteLine(SafeText.ForTerminal(line));
    }

    public void Dispose() => Progress.Dispose();

    private void Remark(FileDetector detector)
    {
        var counters = detector.Counters;
        if (counters.KeyWarning is { } warning)
        {
            Say(detector, $"Warning: {warning}");
        }

        if (SummaryText.NewValueWarning(counters, detector.Definition.Options) is { } quiet)
        {
            Say(detector, $"Warning: {quiet}");
        }

        if (counters[Counted.Filtered] > 0 && counters[Counted.Filtered] == counters.Valid)
        {
            Say(detector, "Every row was filtered out. Check the fields and values in --where and --unnest.");
        }

        if (counters[Counted.Late] is > 0 and var late)
        {
            Say(detector, $"Left out {SummaryText.Count(late, "late event")}, " + (detector.Definition.Intervals is null
                ? "over ten minutes behind the key's time. Sort the file by time, or name each series with --key."
                : "whose interval had closed. Sort the file by time, or raise --grace."));
        }

        if (counters[Counted.OpenIntervals] is > 0 and var open)
        {
            Say(detector, $"Left {SummaryText.Count(open, "open interval")} unscored, as the rows end before "
                + "they close.");
        }
    }

    private static string Named(FileDetector detector, string line) =>
        detector.Definition.Name is { } name ? $"{name}: {line}" : line;
}
