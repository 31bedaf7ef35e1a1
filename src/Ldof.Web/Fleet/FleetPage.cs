using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Ldof.Triage;
using Ldof.Triage.Verdicts;
using Ldof.Web.Http;
using Ldof.Web.Page;
using Microsoft.AspNetCore.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Ldof.Web.Fleet;

/// <summary>The routes of the fleet's page.</summary>
/// <param name="title">The alert topics.</param>
/// <param name="hasToken">Without one the page takes no verdicts, and says so.</param>
internal sealed class FleetPage(IFleet fleet, string title, TriageOptions options, bool hasToken)
{
    private static readonly TimeSpan DefaultRange = TimeSpan.FromDays(1);
    private static readonly TimeSpan TimeToRecord = TimeSpan.FromSeconds(10);
    private static readonly Reply NotReady = new(Status503ServiceUnavailable, "Triage is still reading its topics.\n");
    private static readonly Reply Unknown = new(Status404NotFound, "Triage remembers nothing of that id.\n");

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public Site Site => new("Triage", () => fleet.Status, PageDocument.Fleet,
    [
        new("/page/view", ViewAsync), new("/page/story", StoryAsync), new("/page/verdict", JudgeAsync, Changes: true),
    ]);

    /// <summary>Null unless it is a number of milliseconds that a date can hold.</summary>
    private static TimeSpan? SpanOf(string? text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var milliseconds)
        && milliseconds < (DateTime.MaxValue - DateTime.UnixEpoch).TotalMilliseconds - 1
            ? TimeSpan.FromMilliseconds(milliseconds)
            : null;

    private static async Task<Judgement?> ReadJudgementAsync(HttpRequest request)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<Judgement>(request.Body, Json);
        }
        catch (Exception bad) when (bad is JsonException or BadHttpRequestException)
        {
            return null;
        }
    }

    private async Task<Reply> ViewAsync(HttpRequest request)
    {
        var query = request.Query;
        var (range, until) = (SpanOf(query["range"]) ?? DefaultRange, DateTime.UnixEpoch + SpanOf(query["until"]));
        var filter = query["filter"].ToString();
        var seen = await fleet.ReadAsync(view => FleetData.Overview(view, range, until, filter));
        var triage = new { title, fleet.IsActive, fleet.Status.Waiting, options.PagesPerDay, hasToken };
        return Reply.Json(new { triage, Fleet = seen }, Json);
    }

    private async Task<Reply> StoryAsync(HttpRequest request)
    {
        var id = request.Query["id"].ToString();
        return await fleet.ReadAsync(view => Tuple.Create(view.Story(id))) switch
        {
            null => NotReady,
            { Item1: { } story } => Reply.Json(FleetData.Whole(story), Json),
            _ => Unknown,
        };
    }

    private async Task<Reply> JudgeAsync(HttpRequest request)
    {
        if (await ReadJudgementAsync(request) is not (var id, var kind) || !Enum.IsDefined(kind))
        {
            return new(Status400BadRequest, """Send {"incident": ID, "verdict": "fine", "real" or "none"}.""" + "\n");
        }

        if (await fleet.ReadAsync<bool?>(view => view.Knows(id)) is not true and var isKnown)
        {
            return isKnown is null ? NotReady : Unknown;
        }

        using var patience = new CancellationTokenSource(TimeToRecord);
        try
        {
            await fleet.RecordAsync(new Verdict(id, kind, DateTimeOffset.UtcNow), patience.Token);
            return Reply.Json("{}");
        }
        catch (OperationCanceledException)
        {
            return new(
                Status503ServiceUnavailable, "Kafka has not confirmed the verdict. See the log, and try again.\n");
        }
    }

    private sealed record Judgement(string Incident, VerdictKind Verdict);
}
