using System.Text;

namespace Ldof.Speed.Kafka;

/// <summary>Eight features of the mixture as JSON, with a key.</summary>
internal sealed class JsonEvents(int keys)
{
    private static readonly Data Points = Data.Mixture(8, 100_003);

    private static readonly string[] Bodies =
        [.. Enumerable.Range(0, Points.Count).Select(i =>
            string.Join(',', Points[i].ToArray().Select((value, j) => $"\"x{j + 1}\":{value}")))];

    public static string[] Flags => ["--features", Points.Header, "--key", "key"];

    public string this[long index] => $"{{\"key\":\"k{index % keys}\",{Bodies[index % Bodies.Length]}}}";

    public IEnumerable<string> Backlog(int count) => Enumerable.Range(0, count).Select(i => this[i]);

    /// <summary>With the time of sending as its first field, which comes back inside an alert.</summary>
    public static byte[] Stamped(byte[] json, long timestamp)
    {
        Span<byte> digits = stackalloc byte[20];
        timestamp.TryFormat(digits, out var length, provider: null);
        return [.. "{\"sent\":"u8, .. digits[..length], (byte)',', .. json.AsSpan(1)];
    }

    /// <summary>All that there are, after which they come again.</summary>
    public byte[][] Encoded() => [.. Enumerable.Range(0, Bodies.Length).Select(i => Encoding.UTF8.GetBytes(this[i]))];

    public static long StampIn(ReadOnlySpan<byte> json)
    {
        var from = json[(json.IndexOf("\"sent\":"u8) + "\"sent\":"u8.Length)..];
        return long.Parse(from[..from.IndexOf((byte)',')], provider: null);
    }
}
