using System.Text;
using Ldof.Core;
using Ldof.Formats.Alerts;
using Ldof.Formats.Files;
using Ldof.Host.Parsing;
using Ldof.Host.Settings;
using Ldof.Triage;
using Ldof.Triage.Running;
using Ldof.Triage.Stories;
using Ldof.Triage.Verdicts;
using Serilog;

namespace Ldof.Host.Triaging;

/// <summary>Prints what would have paged, going by the times of a file's alerts.</summary>
internal static class FileTriage
{
    private const int BatchSize = 256;
    private const int MostWarnings = 5;

    private static readonly TimeSpan Disorder = TimeSpan.FromHours(1);

    public static async Task RunAsync(Invocation call, CancellationToken stop)
    {
        var (options, log, results) = (call.Settings.ToTriageOptions(), call.NewLog(), call.NewResultWriter());
        var verdicts = call.Settings.Get(TriageSettings.Verdicts) is { } path ? ReadVerdicts(path, log) : [];
        var detector = call.Settings.Get(DetectionSettings.Detector);
        var alerts = ReadAlerts(call.File, log).Where(alert => detector is null || alert.Detector == detector);
        var counters = new TriageCounters();
        using var run = new TriageRun(options, counters);
        await run.RunAsync(
            _ => Inputs(alerts, verdicts).Chunk(BatchSize).Select(inputs => new TriageBatch<bool>(inputs, default)),
            (output, _) =>
            {
                foreach (var message in output.Messages)
                {
                    results.Write(message);
                }

                results.Flush();
                return Task.CompletedTask;
            },
            stop);
        results.End();

        var (held, unmatched) = await run.ReadAsync(view => (view.Held, view.UnmatchedVerdicts), stop);
        if (unmatched.Count > 0)
        {
            log.Warning("These verdicts are about nothing in the file: {Ids:l}", SafeText.List(unmatched));
        }

        call.Terminal.Error.WriteLine(
            $"Incidents: {counters.Incidents:N0}. Stories sent: {counters.Sent:N0}. Held back by the budget: "
            + $"{held.GetValueOrDefault(Hold.Budget):N0}, and by verdicts: {held.GetValueOrDefault(Hold.Verdict):N0}.");
    }

    private static IEnumerable<Action<Triager>> Inputs(IEnumerable<Alert> alerts, Queue<Verdict> verdicts)
    {
        yield return triager => triager.Activate();
        foreach (var alert in alerts)
        {
            while (verdicts.TryPeek(out var next) && next.Time.UtcDateTime < alert.Time)
            {
                var verdict = verdicts.Dequeue();
                yield return triager => triager.Advance(verdict.Time.UtcTicks);
                yield return triager => triager.Take(verdict);
            }

            yield return triager => triager.Take(alert);
        }

        yield return triager => triager.Finish();
    }

    private static IEnumerable<Alert> ReadAlerts(string path, ILogger log)
    {
        var (read, skipped, latest, hasWarned) = (0L, 0L, DateTime.MinValue, false);
        foreach (var (number, json) in Lines(path, log))
        {
            if (AlertJson.Parse(json) is not { Count: null } alert)
            {
                if (++skipped <= MostWarnings)
                {
                    log.Warning("Line {Line} is no worker's alert, and is passed over", number);
                }

                continue;
            }

            if (!hasWarned && !(latest - alert.Time <= Disorder))
            {
                hasWarned = true;
                log.Warning(
                    "The alert of line {Line} {Fault:l}, so incidents that belong together may be kept apart", number,
                    alert.Time is null ? "has no time (replay takes --time)" : "is out of time order");
            }

            (read, latest) = (read + 1, alert.Time > latest ? alert.Time.Value : latest);
            yield return alert;
        }

        if (read == 0 && skipped > 0)
        {
            throw new LdofException($"{SafeText.Quote(path)} holds no alerts. Triage reads them one to a line, as in: "
                + "ldof replay FILE | ldof triage -");
        }

        if (skipped > MostWarnings)
        {
            log.Warning("In all, {Count} lines were passed over", skipped);
        }
    }

    private static Queue<Verdict> ReadVerdicts(string path, ILogger log) => new(Lines(path, log)
        .Select(line => Verdict.Parse(line.Json) ?? throw new LdofException(
            $"Line {line.Number} of {SafeText.Quote(path)} is no verdict. Write each on one line, as "
            + """{"incident": "ID", "verdict": "fine", "time": "2026-03-09T10:00:00Z"}, with fine, real or none."""))
        .OrderBy(verdict => verdict.Time));

    private static IEnumerable<(long Number, byte[] Json)> Lines(string path, ILogger log)
    {
        using var file = TextInput.OpenPath(path);
        List<string> guesses = [];
        using var text = new StreamReader(TextInput.Decode(file, declared: null, guesses));
        if (guesses.Count > 0)
        {
            log.Warning("{File:l} is not UTF-8, as JSON should be, so its text may be misread", SafeText.Quote(path));
        }

        for (var number = 1L; text.ReadLine()?.Trim().TrimStart('\ufeff') is { } line; number++)
        {
            if (line.Length > 0)
            {
                yield return (number, Encoding.UTF8.GetBytes(line));
            }
        }
    }
}
