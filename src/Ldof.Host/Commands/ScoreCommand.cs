using Ldof.Actors.Watching;
using Ldof.Core;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming;
using Ldof.Core.Streaming.Ranking;
using Ldof.Formats.Alerts;
using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Host.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;

namespace Ldof.Host.Commands;

/// <summary>The paper's Algorithm 1 on a whole file.</summary>
internal sealed class ScoreCommand(EventFile file, FileRun run, StreamOptions options)
{
    public static CommandSpec Spec { get; } = new(
        "score", "Score every row against the whole file, and print the highest", RunAsync)
    {
        TakesFile = true,
        Settings = [.. InputSettings.ForFiles, .. DetectionSettings.ForWholeFiles, .. OutputSettings.ForFiles],
        Examples =
        [
            "ldof score samples/wdbc.csv --label malignant",
            "ldof score export.csv --features temp,rpm --top 20 --report outliers.html",
            "ldof score export.csv --method blend --scores --output csv > scores.csv",
        ],
    };

    private static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        // Wrong settings are refused before a pipe is waited for.
        call.Settings.ToWholeFileOptions(features: 1);
        using var file = await call.OpenFileAsync(stop);
        using var run = new FileRun(call, file);
        var options = call.Settings.ToWholeFileOptions(file.Features.Count);
        if (call.Settings.Has(InputSettings.Key))
        {
            run.Say(
                "Rows of all keys are scored against each other. 'ldof replay' gives each key a window of its own.");
        }

        var rows =
            await DecodedRows.ReadAllAsync(file, read => run.Progress.Show("Reading", read, file.Progress), stop);
        var points = new FilePoints(rows, options, call.Settings.ToEventOptions().Missing == MissingPolicy.Previous);
        new ScoreCommand(file, run, options).Score(rows, points, stop);
    }

    private void Score(DecodedRows[] rows, FilePoints points, CancellationToken stop)
    {
        CountRows(rows);
        run.EndReading();
        if (points.Count <= options.Scoring.K)
        {
            throw new UsageException(
                $"{file.Name} has too few rows: {points.Count} to score, and --k {options.Scoring.K} needs "
                + $"{options.Scoring.K + 1}. "
                + $"{(points.Count > 2 ? $"Use --k {points.Count - 1} or less, or more rows." : "Use more rows.")}");
        }

        var set = new PointSet(points.Values, points.Dimensions, options.Scoring);
        var scores = set.ScoreAll(
            Environment.ProcessorCount, done => run.Progress.Show("Scoring", done, (double)done / points.Count), stop);
        var threshold = new Threshold(options.Scoring.Method, options.MinScore);
        var top = TopN.Of(scores, options.Top, threshold);
        CountOutcomes(scores, threshold, top.Length);
        if (run.WantsScores || run.History is not null)
        {
            ReportScores(rows, points, scores);
        }

        var decoder = file.CreateDecoder();
        foreach (var (index, point) in top.Index())
        {
            stop.ThrowIfCancellationRequested();
            ReportAlert(points, set, point, scores[point], index + 1, decoder);
        }

        run.Finish(options, isStream: false);
    }

    private void CountRows(DecodedRows[] all)
    {
        foreach (var rows in all)
        {
            var events = 0;
            for (var i = 0; i < rows.Events.Length; i++)
            {
                events += rows.Events[i].Layout is null ? 0 : 1;
                if (rows.Events[i].Rejection is { } rejection)
                {
                    run.Counters.Add(rejection.Reason);
                    run.AddRejection(rows.Records[i].Line, rejection);
                    run.History?.OnRejected(SourceOf(rows.Records[i]), rejection);
                }
            }

            run.Counters.Add(Counted.Events, events);
        }
    }

    private void CountOutcomes(PointScore[] scores, Threshold threshold, int alerts)
    {
        var outcomes = default(Outcomes);
        var passed = 0;
        foreach (var score in scores)
        {
            passed += outcomes.Passes(score.Score, threshold) ? 1 : 0;
        }

        outcomes.AddTo(run.Counters);
        run.Counters.Add(Counted.Unscored, run.Counters[Counted.Events] - scores.Length);
        run.Counters.Add(Counted.Outranked, passed - alerts);
        run.Counters.Add(Counted.Alerts, alerts);
    }

    private void ReportScores(DecodedRows[] all, FilePoints points, PointScore[] scores)
    {
        run.Progress.Clear();
        var point = 0;
        foreach (var rows in all)
        {
            var byRow = new double[rows.Events.Length];
            foreach (var (i, decoded) in rows.Events.Index())
            {
                byRow[i] = point < points.Count && points.OriginOf(point) == (rows, i)
                    ? scores[point++].Score
                    : double.NaN;
                if (decoded.Layout is not null)
                {
                    run.AddScore(rows.Records[i].Position, decoded.Key, byRow[i], decoded.IsAnomaly);
                }
            }

            run.History?.OnScores(SourceOf(rows.Records[0]), byRow, TimeSpan.Zero);
        }
    }

    private void ReportAlert(
        FilePoints points, PointSet set, int point, PointScore score, int rank, IEventDecoder decoder)
    {
        var (rows, i) = points.OriginOf(point);
        var explanation = set.Explain(point);
        var alert = new Alert
        {
            Source = SourceOf(rows.Records[i]),
            Key = rows.Events[i].Key,
            Time = Alert.TimeFrom(rows.Events[i].Time),
            Score = score,
            Rank = rank,
            K = options.Scoring.K,
            WindowSize = set.Count,
            Features =
                AlertFeature.List(options.Points.Names(points.Layout), set[point], rows.ValuesOf(i), explanation),
            Event = AlertJson.Embed(rows.Records[i], decoder),
        };
        run.AddAlert(alert, rows.Events[i].IsAnomaly);
        run.History?.OnAlert(alert, set, point, explanation);
    }

    private RecordSource SourceOf(in RawRecord record) => new(file.Name, null, record.Position);
}
