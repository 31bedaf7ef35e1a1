using System.Text;
using Ldof.Pipeline.Watching;
using Microsoft.AspNetCore.Http;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Ldof.Web.Http;

/// <summary>Answers the probes, and for those whom the guard lets in, a site's page and routes.</summary>
internal sealed class Routes(PageGuard guard, Site site)
{
    public async Task AnswerAsync(HttpContext context)
    {
        var route = site.Routes.FirstOrDefault(each => each.Path == context.Request.Path.Value);
        var (code, text, type) = await AnswerAsync(context.Request, route);
        var body = Encoding.UTF8.GetBytes(text);
        var response = context.Response;
        response.StatusCode = code;
        response.ContentType = type + "; charset=utf-8";
        response.ContentLength = body.Length;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        if (type == Reply.Html)
        {
            response.Headers.ContentSecurityPolicy = site.Document.LivePolicy + "; frame-ancestors 'none'";
        }

        if (code == Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }
        else if (code == Status405MethodNotAllowed)
        {
            response.Headers.Allow = string.Join(", ", MethodsOf(route));
        }

        await response.Body.WriteAsync(body, context.RequestAborted);
    }

    private static string[] MethodsOf(Route? route) => route is { Changes: true } ? ["POST"] : ["GET", "HEAD"];

    private static Reply Probe(string? fault) =>
        fault is null ? new(Status200OK, "ok\n") : new(Status503ServiceUnavailable, fault + "\n");

    private async Task<Reply> AnswerAsync(HttpRequest request, Route? route) => request.Path.Value switch
    {
        _ when !MethodsOf(route).Contains(request.Method) =>
            new(Status405MethodNotAllowed, $"This answers only {string.Join(" and ", MethodsOf(route))}.\n"),
        "/healthz" => Probe(site.Status().Stuck),
        "/readyz" => Probe(WhyNotReady(site.Status())),
        "/" => Refusal(request, changes: false) ?? new(Status200OK, site.Document.Live, Reply.Html),
        _ when route is not null => Refusal(request, route.Changes) ?? await route.AnswerAsync(request),
        _ => new(Status404NotFound, $"Not found. {site.Name} serves /, /healthz, /readyz and /metrics.\n"),
    };

    /// <summary>Probes need no token, so this names what is awaited and leaves the cause to the log.</summary>
    private string? WhyNotReady(WorkerStatus status) => status switch
    {
        { Ready: true } => null,
        _ when status.Outages.FirstOrDefault(outage => outage.Description is not null) is { } outage =>
            $"{site.Name} is waiting for {outage.What}. Its log says why.",
        _ => $"{site.Name} has not joined its group yet, or is stopping.",
    };

    private Reply? Refusal(HttpRequest request, bool changes) => guard.Check(request, changes) switch
    {
        PageAccess.Granted => null,
        PageAccess.ForeignHost => new(
            Status403Forbidden, "On loopback the page answers only to localhost. Open it by that name or address.\n"),
        PageAccess.ForeignSite => new(Status403Forbidden, "This takes only JSON, and none from another site.\n"),
        PageAccess.NoTokenSet => new(
            Status403Forbidden,
            (changes ? "This changes who is paged, so" : "This page shows your data, so beyond loopback")
            + $" it needs a token. Start {site.Name.ToLowerInvariant()} with --http-token or LDOF_HTTP_TOKEN.\n"),

        // The document holds no data, and asks the visitor for the token.
        _ when request.Path == "/" => new(Status401Unauthorized, site.Document.Live, Reply.Html),
        _ => new(Status401Unauthorized, "Send the --http-token as 'Authorization: Bearer TOKEN'.\n"),
    };
}
