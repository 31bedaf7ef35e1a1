using Ldof.Core;
using Ldof.Core.Batches;
using Ldof.Core.Engine;
using Ldof.Core.Options;
using Ldof.Pipeline.Watching;

namespace Ldof.Web.Tests.Support;

/// <summary>A real detector, whose batches a watcher sees as it would in a pipeline.</summary>
internal sealed class Feed
{
    public static readonly DateTimeOffset Start = new(2026, 3, 2, 0, 0, 0, TimeSpan.Zero);

    private readonly DetectorDefinition _detector;
    private readonly NumberReader _reader;
    private readonly InlineStages _stages;
    private readonly Random _random = new(1);

    public Feed(DetectorOptions options, IDetectionWatcher? watcher = null)
    {
        _detector = DetectorDefinition.ForStream(options);
        _reader = new NumberReader(_detector);
        _stages = new InlineStages(_detector);
        Watcher = watcher;
    }

    public IDetectionWatcher? Watcher { get; set; }

    public PageHeading Heading => PageHeading.Of("events", _detector, isStream: true);

    public Counters Counters => _reader.Context.Counters;

    public List<Alert> Alerts { get; } = [];

    public bool HasTimes { get; init; } = true;

    public int Minute { get; set; }

    private BatchContext Context => _reader.Context with { WantsBands = Watcher?.WantsBands == true };

    /// <summary>One batch, in which each key sends its levels once a minute, with noise of less than 1.</summary>
    public void Send(int minutes, params (string? Key, double[] Levels)[] keys)
    {
        var batch = new Observations(Context, minutes * keys.Length);
        for (var end = Minute + minutes; Minute < end; Minute++)
        {
            foreach (var (key, levels) in keys)
            {
                var values = Array.ConvertAll(levels, level => level + _random.NextDouble());
                _reader.Read(values, key, HasTimes ? Start.AddMinutes(Minute) : null, batch);
            }
        }

        Run(batch);
    }

    /// <summary>One batch, in which a key with one feature sends once a minute.</summary>
    public void Send(string? key, IEnumerable<double> values)
    {
        var batch = new Observations(Context, capacity: 1);
        foreach (var value in values)
        {
            _reader.Read([value], key, HasTimes ? Start.AddMinutes(Minute++) : null, batch);
        }

        Run(batch);
    }

    public IEnumerable<double> Noise(double level, int count) =>
        Enumerable.Range(0, count).Select(_ => level + _random.NextDouble());

    /// <summary>As when the partition goes to another worker.</summary>
    public void Revoke() => Run(new Observations(_reader.Context with { IsLast = true }, capacity: 1));

    private void Run(Observations batch)
    {
        using var decisions = _stages.Run(batch);
        Alerts.AddRange(decisions.Findings.Select(finding => finding.Alert));
        Watcher?.OnBatch(WatchedBatch.Of(decisions));
    }
}
