using Ldof.Testing.Streams;

namespace Ldof.Core.Tests.Support;

/// <summary>A seeded metric with an event at every step. Times are minutes from a Monday's midnight.</summary>
internal sealed class TestMetric(int seed, double step, double length)
{
    public const double Hour = 60;
    public const double Day = 24 * Hour;

    public static readonly DateTimeOffset Start = new(2026, 3, 2, 0, 0, 0, TimeSpan.Zero);

    private readonly Random _random = new(seed);

    public DetectorOptions Options { get; init; } = Presets.Monitor();

    public static bool During(double time, double start, double length) => time >= start && time < start + length;

    /// <summary>0 at night, and 1 in the early afternoon.</summary>
    public static double Daylight(double time) => Math.Max(0, Math.Sin(((time % Day / Hour) - 6) / 16 * Math.PI));

    public static double TimeOf(Alert alert) => (alert.Time!.Value - Start.UtcDateTime).TotalMinutes;

    public double Normal(double mean, double spread) => mean + (spread * TestEvent.Gaussian(_random));

    public double Uniform() => _random.NextDouble();

    /// <summary>How many of many chances come up, about as in a Poisson process.</summary>
    public double Count(double mean) => mean > 30
        ? Math.Round(Normal(mean, Math.Sqrt(mean)))
        : Enumerable.Range(0, 200).Count(_ => Uniform() < mean / 200);

    public List<Alert> Messages(Func<double, double> valueAt) => MessagesOfAll(time => [valueAt(time)]);

    public List<Alert> MessagesOfAll(Func<double, double[]> valuesAt)
    {
        var detector = new Detector(Options);
        List<Alert> messages = [];
        for (var i = 0; i * step < length; i++)
        {
            messages.AddRange(detector.Push(valuesAt(i * step), "shop", Start.AddMinutes(i * step)));
        }

        return messages;
    }

    /// <summary>The alerts that open an incident, from a time on.</summary>
    public List<Alert> Openings(Func<double, double> valueAt, double from = 0) =>
        Messages(valueAt).FindAll(alert => alert.Id == alert.Incident && TimeOf(alert) >= from);
}
