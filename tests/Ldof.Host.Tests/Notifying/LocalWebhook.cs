using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Ldof.Testing.Kafka.Processes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Ldof.Host.Tests.Notifying;

/// <summary>A real HTTP server on loopback, whose answers the test chooses.</summary>
internal sealed class LocalWebhook : IAsyncDisposable
{
    private readonly WebApplication _app;

    public LocalWebhook()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(async context =>
        {
            var body = (await JsonNode.ParseAsync(context.Request.Body))!;
            Answer(body, context.Response);
            Posts.Enqueue(new(
                body, context.Response.StatusCode, context.Request.Headers.Authorization, Stopwatch.GetTimestamp()));
        });
        _app.StartAsync().GetAwaiter().GetResult();
    }

    public string Url => $"{_app.Urls.First().Replace("//", "//user:hunter2@")}/hooks/hunter2?token=hunter2";

    public Action<JsonNode, HttpResponse> Answer { get; set; } = (_, _) => { };

    public ConcurrentQueue<Post> Posts { get; } = [];

    public List<int> Accepted =>
        [.. Posts.Where(post => post.Status == 200).Select(post => (int)post.Body["source"]!["offset"]!)];

    public Task PostedAsync(int count) => Wait.UntilAsync(() => Posts.Count >= count, () => $"{count} posts");

    public Task AcceptedAsync(int offset) =>
        Wait.UntilAsync(() => Accepted.Contains(offset), () => $"message {offset}");

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    internal sealed record Post(JsonNode Body, int Status, string? Authorization, long At);
}
