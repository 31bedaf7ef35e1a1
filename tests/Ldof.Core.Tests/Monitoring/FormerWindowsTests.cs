using System.IO.Compression;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using static Ldof.Core.Tests.Support.TestMetric;

namespace Ldof.Core.Tests.Monitoring;

/// <summary>
/// Four checkpoints that commit 9d4d5dd wrote, three hours into an outage. The file is never changed.
/// </summary>
public sealed class FormerWindowsTests
{
    private const int Saved = 2526;

    private static readonly DetectorDefinition Monitor =
        DetectorDefinition.ForStream(Presets.Monitor("requests", "cpu") with { Window = CountOrDuration.Events(400) });

    [Theory]
    [InlineData(2000)]
    [InlineData(1)]
    public void A_key_keeps_its_days_its_weeks_and_its_open_incident(int eventsPerRestore)
    {
        var log = ReadCheckpoints();
        List<Alert> messages = [];
        for (var step = Saved; step < 25 * 144;)
        {
            // Each early restore reads both versions, and then takes one more event.
            var restorer = new Restorer(Monitor);
            log.Index().ToList().ForEach(each => restorer.Apply(each.Index + 1, format: 2, new([each.Item])));
            var partition = new DetectorPartition("events", null, restorer.Finish(), new Counters());
            var batch = new Observations(new BatchContext(partition) { WantsCheckpoint = true }, capacity: 1);
            for (var end = Math.Min(step + (step < Saved + 20 ? eventsPerRestore : 2000), 25 * 144); step < end; step++)
            {
                ValuesAt(step).CopyTo(batch.Reserve(2));
                batch.Add(new(step, Start.AddMinutes(10 * step).UtcTicks), new(["requests", "cpu"]), "shop");
            }

            using var decisions = new InlineStages(Monitor).Run(batch);
            messages.AddRange(decisions.Findings.Select(finding => finding.Alert));
            log.Add([.. decisions.Checkpoint!.Pages.SelectMany(page => page.ToArray())]);
        }

        var later = messages.SkipWhile(message => message.Outcome is null).ToList();
        Assert.All(messages.Except(later[1..]), message => Assert.Equal("events/2508", message.Incident));
        Assert.Equal(IncidentOutcome.Recovered, later[0].Outcome);
        Assert.InRange(TimeOf(later[0]), (17 * Day) + (16 * Hour), (17 * Day) + (19 * Hour));
        Assert.Equal([(24 * Day) + (13 * Hour)], later.Where(message => message.HasScore).Select(TimeOf));
    }

    /// <summary>Every ten minutes: a nightly job, a job on Tuesdays, quiet weekends, and two faults.</summary>
    private static double[] ValuesAt(int step)
    {
        var (day, hour) = (step / 144, step % 144 / 6.0);
        var requests = 100 + (day % 7 < 5 && hour is >= 8 and < 18 ? 400 : 0) + (step * 7919L % 23);
        var isBusy = hour is >= 2 and < 2.5 || (day % 7 == 1 && hour is >= 20 and < 21) || (day == 24 && hour is 13);
        var isDown = day == 17 && hour is >= 10 and < 16;
        return [isDown ? 30 : requests, (isBusy ? 80 : 10) + (step * 104729L % 7)];
    }

    private static List<byte[]> ReadCheckpoints()
    {
        var path = Path.Combine(AppContext.BaseDirectory, "Data", "monitor-weeks.gz");
        using var reader = new BinaryReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        return [.. Enumerable.Range(0, 4).Select(_ => reader.ReadBytes(reader.ReadInt32()))];
    }
}
