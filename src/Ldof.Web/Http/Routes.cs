using System.Globalization;
using System.Text;
using Ldof.Pipeline.Watching;
using Ldof.Web.Page;
using Microsoft.AspNetCore.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Ldof.Web.Http;

/// <summary>Answers the probes and the page.</summary>
/// <param name="data">Null for a process with no page.</param>
internal sealed class Routes(PageGuard guard, PageData? data, Func<WorkerStatus> status)
{
    private const string Html = "text/html";
    private const string Json = "application/json";

    public async Task AnswerAsync(HttpContext context)
    {
        var (code, text, type) = Answer(context.Request);
        var body = Encoding.UTF8.GetBytes(text);
        var response = context.Response;
        response.StatusCode = code;
        response.ContentType = type + "; charset=utf-8";
        response.ContentLength = body.Length;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        if (type == Html)
        {
            response.Headers.ContentSecurityPolicy = PageDocument.LivePolicy + "; frame-ancestors 'none'";
        }

        if (code == Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }
        else if (code == Status405MethodNotAllowed)
        {
            response.Headers.Allow = "GET, HEAD";
        }

        await response.Body.WriteAsync(body, context.RequestAborted);
    }

    private Reply Answer(HttpRequest request) => request.Path.Value switch
    {
        _ when !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method) =>
            new(Status405MethodNotAllowed, "Only GET and HEAD are answered.\n"),
        "/healthz" => Probe(status().Stuck),
        "/readyz" => Probe(WhyNotReady(status())),
        _ when data is null => new(Status404NotFound, "Not found. This serves /healthz, /readyz and /metrics.\n"),
        "/" => Guarded(request, () => new(Status200OK, PageDocument.Live, Html)),
        "/page/view" => Guarded(request, () => View(request.Query)),
        "/page/incident" => Guarded(request, () => Story(request.Query, data.Incident)),
        "/page/key" => Guarded(request, () => Story(request.Query, data.Key)),
        _ => new(Status404NotFound, "Not found. The worker serves /, /healthz, /readyz and /metrics.\n"),
    };

    /// <summary>Probes need no token, so this names what is awaited and leaves the cause to the log.</summary>
    private static string? WhyNotReady(WorkerStatus worker) => worker switch
    {
        { Ready: true } => null,
        _ when worker.Outages.FirstOrDefault(outage => outage.Description is not null) is { } outage =>
            $"The worker is waiting for {outage.What}. Its log says why.",
        _ => "The worker has not joined its group yet, or is stopping.",
    };

    private static Reply Probe(string? fault) =>
        fault is null ? new(Status200OK, "ok\n") : new(Status503ServiceUnavailable, fault + "\n");

    private Reply Guarded(HttpRequest request, Func<Reply> answer) => guard.Check(request) switch
    {
        PageAccess.Granted => answer(),
        PageAccess.ForeignHost => new(
            Status403Forbidden, "On loopback the page answers only to localhost. Open it by that name or address.\n"),
        PageAccess.NoTokenSet => new(
            Status403Forbidden,
            "This page shows your data, so beyond loopback it needs a token. " +
            "Start the worker with --http-token or LDOF_HTTP_TOKEN.\n"),

        // The document holds no data, and asks the visitor for the token.
        _ when request.Path == "/" => new(Status401Unauthorized, PageDocument.Live, Html),
        _ => new(Status401Unauthorized, "Send the worker's token as 'Authorization: Bearer TOKEN'.\n"),
    };

    private Reply View(IQueryCollection query) =>
        new(Status200OK, data!.Live(status(), query["filter"].ToString()), Json);

    private static Reply Story(IQueryCollection query, Func<int, long, string?> find) =>
        int.TryParse(query["detector"], CultureInfo.InvariantCulture, out var detector)
        && long.TryParse(query["number"], CultureInfo.InvariantCulture, out var number)
        && find(detector, number) is { } json
            ? new(Status200OK, json, Json)
            : new(Status404NotFound, "The worker no longer holds that.\n");

    private readonly record struct Reply(int Code, string Text, string Type = "text/plain");
}
