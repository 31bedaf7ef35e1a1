using System.Security.Cryptography;
using System.Text;

namespace Ldof.Web.Page;

/// <summary>A page as one HTML document: the fleet's, or the worker's, which a report uses too.</summary>
internal sealed class PageDocument
{
    private static readonly string[] SharedScripts =
        ["elements.js", "format.js", "chart.js", "readout.js", "series.js", "lanes.js", "list.js", "session.js"];

    private readonly string _html;
    private readonly string _policy;

    /// <param name="name">Of its own markup and style.</param>
    /// <param name="scripts">They are one scope, in which each file may use those before it.</param>
    private PageDocument(string name, params string[] scripts)
    {
        var style = Read("theme.css", "layout.css", "charts.css", $"{name}.css");
        var script = Read([.. SharedScripts, .. scripts]);
        _html = Read("page.html")
            .Replace("{{main}}", Read($"{name}.html"), StringComparison.Ordinal)
            .Replace("{{style}}", style, StringComparison.Ordinal)
            .Replace("{{script}}", script, StringComparison.Ordinal);

        // Lets only this very script and style run, should users' text ever pass for markup.
        _policy = $"default-src 'none'; script-src '{Hash(script)}'; style-src '{Hash(style)}'; img-src data:; " +
            "base-uri 'none'; form-action 'none'";
    }

    public static PageDocument Worker => field ??= new(
        "worker", "overview.js", "words.js", "frame.js", "picture.js", "story.js", "incidents.js", "timeline.js",
        "source.js", "worker.js");

    public static PageDocument Fleet => field ??= new("fleet", "stories.js", "members.js", "verdicts.js", "fleet.js");

    public string LivePolicy => _policy + "; connect-src 'self'";

    /// <summary>Holds no data: its script asks the server.</summary>
    public string Live => Assemble(LivePolicy, "null");

    public string Report(string json) => Assemble(_policy, json);

    private static string Hash(string text) =>
        "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    // A browser hashes text with plain line feeds, whatever the checkout had.
    private static string Read(params string[] names) => string.Join('\n', names.Select(name =>
    {
        using var reader = new StreamReader(typeof(PageDocument).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }));

    // The data goes in last, so that nothing in it is taken for a placeholder.
    private string Assemble(string policy, string json) => _html
        .Replace("{{policy}}", policy, StringComparison.Ordinal)
        .Replace("{{report}}", json, StringComparison.Ordinal);
}
