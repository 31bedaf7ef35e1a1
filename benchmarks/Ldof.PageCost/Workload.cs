using System.Globalization;
using System.Text;
using Ldof.Core;

namespace Ldof.PageCost;

/// <summary>A detector, and seeded JSON events for it in which keys take turns and a few values jump.</summary>
internal sealed record Workload(string Name, DetectorOptions Detector, int Features, int Keys, int Events)
{
    private const int EventsPerJump = 2000;

    public DetectorOptions Options => Detector with
    {
        Features = [.. Enumerable.Range(0, Features).Select(j => $"f{j}")],
        KeyFields = ["key"],
        TimeField = "time",
    };

    public byte[] Generate()
    {
        var random = new Random(1);
        var text = new StringBuilder();
        for (var i = 0; i < Events; i++)
        {
            var seconds = 1_772_409_600 + (60L * (i / Keys));
            text.Append(CultureInfo.InvariantCulture, $"{{\"time\":{seconds},\"key\":\"host-{i % Keys}\"");
            var jumping = random.Next(EventsPerJump * Features);
            for (var j = 0; j < Features; j++)
            {
                var value = (j == jumping ? 200 : 100) + (10 * (random.NextDouble() + random.NextDouble()));
                text.Append(CultureInfo.InvariantCulture, $",\"f{j}\":{value:0.00}");
            }

            text.Append("}\n");
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
