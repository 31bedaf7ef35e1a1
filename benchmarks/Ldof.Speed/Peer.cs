using System.Text.Json;

namespace Ldof.Speed;

/// <summary>What peers.py says of one peer. Its own text tells what the modes and numbers mean.</summary>
internal sealed record Peer(string Name, int Setting, double Seconds, double Check)
{
    public static Run Start(int cores, string mode, string points, params int[] numbers)
    {
        var script = Path.Combine(AppContext.BaseDirectory, "peers.py");
        return Run.Of(cores, ["/usr/bin/python3", script, mode, points, .. numbers.Select(number => $"{number}")]);
    }

    public static Peer[] In(Run run) => JsonSerializer.Deserialize<Peer[]>(run.Output, JsonSerializerOptions.Web)!;

    public static void RequireAgreement(string peer, double theirs, double ours, double tolerance)
    {
        if (!(Math.Abs(theirs - ours) <= tolerance * ours))
        {
            throw new InvalidOperationException($"{peer} gives {theirs:R} where LdofStream gives {ours:R}.");
        }
    }
}
