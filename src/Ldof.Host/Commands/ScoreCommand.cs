using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Methods;
using Ldof.Core.Scoring;
using Ldof.Formats.Alerts;
using Ldof.Formats.Files;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Pipeline.Watching;
using Ldof.Web;

namespace Ldof.Host.Commands;

/// <summary>The paper's Algorithm 1 on a whole file.</summary>
internal sealed class ScoreCommand(EventFile file, FileRun run, DetectorPartition partition)
{
    private readonly FileDetector _detector = run.Detectors[0];

    public static CommandSpec Spec { get; } = new(
        "score", "Score every row against the whole file, and print the highest", RunAsync)
    {
        TakesFile = true,
        Settings =
        [
            .. InputSettings.ForFiles, .. DetectionSettings.ForWholeFiles, .. OutputSettings.ForFiles,
            CommonSettings.LogLevel,
        ],
        Examples =
        [
            "ldof score samples/shuttle.csv",
            "ldof score export.csv --features temp,rpm --top 20 --report outliers.html",
            "ldof score export.csv --method blend --scores --output csv > scores.csv",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        // Wrong settings are refused before a pipe is waited for.
        var settings = call.Settings.OnlyDetector;
        using var file = await call.OpenFileAsync([settings.ToWholeFileDetector().Options], stop);
        var detector = settings.ToWholeFileDetector(file.Features[0]);
        using var run = new FileRun(call, file.Name, [detector]);
        if (detector.Options.KeyFields.Count > 0)
        {
            run.Say(
                "Rows of all keys are scored against each other. 'ldof replay' gives each key a window of its own.");
        }

        var partition =
            new DetectorPartition(file.Name, null, Restorer.Empty(detector), run.Detectors[0].Counters);
        var rows = await DecodedRows.ReadAllAsync(
            file, new BatchContext(partition), read => run.Progress.Show("Reading", read, file.Progress), stop);
        new ScoreCommand(file, run, partition).Score(rows, stop);
    }

    private void Score(DecodedRows[] rows, CancellationToken stop)
    {
        var set = new WholeSet(_detector.Definition, partition, [.. rows.Select(each => each.Events)]);
        ReportRejections(rows, set);
        run.EndReading();
        var k = _detector.Definition.Options.K;
        if (set.Count <= k)
        {
            throw new UsageException($"{file.Name} has too few rows: {set.Count} to score, and --k {k} needs {k + 1}. "
                + (set.Count > 2 ? $"Use --k {set.Count - 1} or less, or more rows." : "Use more rows."));
        }

        var (scores, findings) = set.Score(done => run.Progress.Show("Scoring", done, (double)done / set.Count), stop);
        var decoder = file.CreateDecoder();
        List<Finding> strongest = [];
        foreach (var finding in findings.Select(each => each.WithEvent(decoder, detector: 0, topic: null)))
        {
            run.AddAlert(_detector, finding);

            // One more than a report keeps, so that it can say that some were left out.
            if (strongest.Count <= RunHistory.MostReported)
            {
                strongest.Add(finding);
            }
        }

        ReportScores(set, scores, strongest.ToLookup(finding => finding.Trigger));
        run.Finish(isStream: false);
    }

    private void ReportRejections(DecodedRows[] all, WholeSet set)
    {
        foreach (var (rows, points) in all.Zip(set.Batches))
        {
            foreach (var (row, rejection) in points.Rejected)
            {
                run.AddRejection(_detector, rows.LineOf(row), rejection);
                _detector.History?.OnRejected(partition.SourceAt(row), rejection);
            }
        }
    }

    /// <summary>Tells the list, the labels and the report of the rows in the file's order, as a stream would.</summary>
    private void ReportScores(WholeSet set, PointScore[] scores, ILookup<long, Finding> findings)
    {
        run.Progress.Clear();
        var next = 0;
        foreach (var points in set.Batches)
        {
            var byPoint = new double[points.All.Length];
            for (var i = 0; i < byPoint.Length; i++)
            {
                ref readonly var point = ref points.All[i];
                byPoint[i] = point.Dimensions > 0 ? scores[next++].Score : double.NaN;
                if (run.ListsScores)
                {
                    run.ListScore(_detector, point, byPoint[i]);
                }

                if (point.Origin.IsAnomaly is { } isAnomaly)
                {
                    _detector.Labels?.Add(byPoint[i], isAnomaly);
                }
            }

            if (_detector.History is { } history)
            {
                var rows = points.All.ToArray().Select(point => point.Trigger).Distinct();
                history.OnBatch(new WatchedBatch(points, byPoint, [.. rows.SelectMany(row => findings[row])]));
            }
        }
    }
}
