using Ldof.Core.Batches;
using Ldof.Core.Options;

namespace Ldof.Core.Engine;

/// <summary>Reads the events of a program that has its numbers at hand, as a decoder reads those of a topic.</summary>
internal sealed class NumberReader(DetectorDefinition detector)
{
    private const string SourceName = "events";

    private readonly MissingPolicy _missing = detector.Options.Missing;
    private FeatureLayout? _layout = detector.Options.Features is { Count: > 0 } names ? new([.. names]) : null;
    private long _position;

    public BatchContext Context { get; } =
        new(new DetectorPartition(SourceName, number: null, Restorer.Empty(detector), new Counters()));

    public void Read(ReadOnlySpan<double> values, string? key, DateTimeOffset? time, Observations into)
    {
        var origin = new EventOrigin(_position++, time?.UtcTicks);
        if (_layout is null && values.Length is > 0 and <= Limits.Features)
        {
            _layout = new FeatureLayout([.. Enumerable.Range(0, values.Length).Select(j => $"x{j}")]);
        }

        if ((CheckShape(values.Length, time) ?? Copy(values, into.Reserve(values.Length))) is { } rejection)
        {
            into.Reject(origin.Position, rejection);
        }
        else
        {
            into.Add(origin, _layout!, key);
        }
    }

    private Rejection? CheckShape(int count, DateTimeOffset? time)
    {
        if (count != _layout?.Count)
        {
            var wanted = _layout is null ? $"from 1 to {Limits.Features}" : $"{_layout.Count}, one for each feature";
            return new Rejection(RejectReason.WrongLength, $"The event has {count} values. Give {wanted}.");
        }

        return time is null && detector.NeedsTime
            ? new Rejection(RejectReason.BadTime, "The event has no time, and an option goes by time. Give it one.")
            : null;
    }

    private Rejection? Copy(ReadOnlySpan<double> values, Span<double> copy)
    {
        for (var j = 0; j < values.Length; j++)
        {
            if (double.IsInfinity(values[j]))
            {
                return new Rejection(RejectReason.NotANumber, $"{NameOf(j)} is infinite. Give a finite number.");
            }

            if (double.IsNaN(values[j]) && _missing == MissingPolicy.Reject)
            {
                return new Rejection(
                    RejectReason.MissingFeature,
                    $"{NameOf(j)} is NaN. To score such events, set Missing to Previous or Zero.");
            }

            copy[j] = double.IsNaN(values[j]) && _missing == MissingPolicy.Zero ? 0 : values[j];
        }

        return null;
    }

    private string NameOf(int feature) => SafeText.Quote(_layout!.Names[feature]);
}
