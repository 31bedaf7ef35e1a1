using System.Security.Cryptography;
using System.Text;

namespace Ldof.Web.Page;

/// <summary>The page as one HTML document, the same for the worker and for a report.</summary>
internal static class PageDocument
{
    private static readonly string Style = Read("theme.css", "layout.css", "charts.css");

    // One scope, in which each file may use those before it.
    private static readonly string Script = Read(
        "elements.js", "format.js", "chart.js", "overview.js", "words.js", "band.js", "readout.js", "series.js",
        "frame.js", "picture.js", "story.js", "incidents.js", "timeline.js", "source.js", "main.js");

    /// <summary>Lets only this very script and style run, should users' text ever pass for markup.</summary>
    private static readonly string Policy =
        $"default-src 'none'; script-src '{Hash(Script)}'; style-src '{Hash(Style)}'; img-src data:; " +
        "base-uri 'none'; form-action 'none'";

    public static string LivePolicy { get; } = Policy + "; connect-src 'self'";

    /// <summary>Holds no data: its script asks the worker.</summary>
    public static string Live { get; } = Assemble(LivePolicy, "null");

    public static string Report(string json) => Assemble(Policy, json);

    // The data goes in last, so that nothing in it is taken for a placeholder.
    private static string Assemble(string policy, string json) => Read("page.html")
        .Replace("{{policy}}", policy, StringComparison.Ordinal)
        .Replace("{{style}}", Style, StringComparison.Ordinal)
        .Replace("{{script}}", Script, StringComparison.Ordinal)
        .Replace("{{report}}", json, StringComparison.Ordinal);

    private static string Hash(string text) =>
        "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    // A browser hashes text with plain line feeds, whatever the checkout had.
    private static string Read(params string[] names) => string.Join('\n', names.Select(name =>
    {
        using var reader = new StreamReader(typeof(PageDocument).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }));
}
