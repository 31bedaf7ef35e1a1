using System.Diagnostics;
using Ldof.Actors.Batches;
using Ldof.Core.Scoring;
using Ldof.Core.Streaming.Keys;
using Ldof.Formats.Alerts;
using Ldof.Formats.Events;

namespace Ldof.Actors.Stages;

/// <summary>
/// The last stage to read a batch's views: explains its findings as alerts, then gives the views back.
/// </summary>
internal sealed class Reporting(DetectorSetup setup)
{
    private ArrivalScorer? _scorer;

    public async Task<Batch> ReportAsync(Batch batch, CancellationToken cancel)
    {
        if (!batch.IsMuted)
        {
            if (batch.Findings.Count > 0)
            {
                await setup.Decoders.UseAsync(decoder => AddAlerts(batch, decoder), cancel);
            }

            TellWatchers(batch);
        }

        ReleaseViews(batch);
        return batch;
    }

    private static void ReleaseViews(Batch batch)
    {
        // Releasing a window's view releases its earlier ones too.
        var records = batch.Order.Records;
        Track? released = null;
        for (var at = records.Length - 1; at >= 0; at--)
        {
            var i = records[at];
            if (batch.Tracks[i] != released && batch.Placements[i].Due > 0)
            {
                batch.Placements[i].View.Release();
                released = batch.Tracks[i];
            }
        }
    }

    private void AddAlerts(Batch batch, IEventDecoder decoder)
    {
        using var work = setup.StallDetector.Begin();

        // After a wait for the registry, this goes on where it left off.
        while (batch.Alerts.Count < batch.Findings.Count)
        {
            batch.Alerts.Add(Describe(batch, batch.Findings[batch.Alerts.Count], decoder));
        }
    }

    private Alert Describe(Batch batch, Finding finding, IEventDecoder decoder)
    {
        var (candidate, origin) = (finding.Candidate, finding.Origin);
        var view = candidate.Window.View;
        var record = origin is null
            ? batch.Records[candidate.Record]
            : new RawRecord(origin.Position, origin.Record ?? default(ArraySegment<byte>));
        var json = AlertJson.Embed(record, decoder);
        var time = origin is null ? batch.Events[candidate.Record].Time : origin.Time;
        var explanation = candidate.Explanation ?? (_scorer ??= new ArrivalScorer(setup.Options.Scoring)).Explain(view);
        var names = setup.Options.Points.Names(candidate.Track.Layout);
        var own = origin is null ? batch.ValuesOf(candidate.Record) : origin.Unsmoothed;
        var alert = new Alert
        {
            Source = batch.Partition.SourceAt(record.Position),
            Key = candidate.Track.Key,
            Time = Alert.TimeFrom(time),
            Score = candidate.Score,
            Rank = finding.Rank,
            K = setup.Options.Scoring.K,
            WindowSize = view.Count,
            Suppressed = finding.Suppressed,
            Features = AlertFeature.List(names, view[candidate.Position], own, explanation),
            Event = json,
        };
        foreach (var watcher in setup.Watchers)
        {
            watcher.OnAlert(alert, view, candidate.Position, explanation);
        }

        return alert;
    }

    private void TellWatchers(Batch batch)
    {
        if (batch.Count == 0)
        {
            return;
        }

        foreach (var watcher in setup.Watchers)
        {
            var first = batch.Partition.SourceAt(batch.Records[0].Position);
            watcher.OnScores(first, batch.Scores.AsSpan(0, batch.Count), Stopwatch.GetElapsedTime(batch.StartedAt));
        }

        for (var i = 0; i < batch.Count; i++)
        {
            if (batch.Events[i].Rejection is { } rejection)
            {
                foreach (var watcher in setup.Watchers)
                {
                    watcher.OnRejected(batch.Partition.SourceAt(batch.Records[i].Position), rejection);
                }
            }
        }
    }
}
