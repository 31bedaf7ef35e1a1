using System.Text.Json;
using Ldof.Pipeline.Watching;
using Ldof.Web.Page;
using Microsoft.AspNetCore.Http;

namespace Ldof.Web.Http;

/// <summary>What one kind of process serves beside its metrics.</summary>
/// <param name="Name">Of the process, for the start of a sentence.</param>
/// <param name="Status">Called on the server's threads, so it must be quick and safe for that.</param>
internal sealed record Site(string Name, Func<WorkerStatus> Status, PageDocument Document, IReadOnlyList<Route> Routes);

/// <summary>A path that shows users' data, and so is guarded.</summary>
/// <param name="Changes">Whether it is posted to, and changes something.</param>
internal sealed record Route(string Path, Func<HttpRequest, Task<Reply>> AnswerAsync, bool Changes = false)
{
    public Route(string path, Func<IQueryCollection, Reply> answer)
        : this(path, request => Task.FromResult(answer(request.Query)))
    {
    }
}

internal readonly record struct Reply(int Code, string Text, string Type = "text/plain")
{
    public const string Html = "text/html";

    public static Reply Json(string json) => new(StatusCodes.Status200OK, json, "application/json");

    public static Reply Json(object data, JsonSerializerOptions options) =>
        Json(JsonSerializer.Serialize(data, options));
}
