using System.Diagnostics;
using System.Text.Json;
using Ldof.Core;

namespace Ldof.Accuracy.Product;

/// <summary>Runs the real <c>ldof replay</c>, which is built beside this program.</summary>
internal static class Replay
{
    /// <summary>The rows, counted from 0, of the messages that are no resolutions.</summary>
    public static IEnumerable<int> AlertRows(string file, IEnumerable<string> options) =>
        from message in Run(file, options)
        where !message.TryGetProperty("outcome", out _)
        select message.GetProperty("source").GetProperty("row").GetInt32() - 1;

    /// <summary>The JSON objects that it prints.</summary>
    public static List<JsonElement> Run(string file, IEnumerable<string> options)
    {
        var ldof = Path.Combine(AppContext.BaseDirectory, "ldof.dll");
        var start = new ProcessStartInfo("dotnet", [ldof, "replay", file, "--output", "json", .. options])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var lines = process.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        process.WaitForExit();
        return process.ExitCode == 0
            ? [.. lines.Select(line => JsonElement.Parse(line))]
            : throw new LdofException($"ldof replay failed on {file}:\n{errors.Result}");
    }
}
