using Ldof.Core.Options;

namespace Ldof.Core.Incidents;

/// <summary>What is unusual about one feature of an event. Both values are in the user's units.</summary>
internal readonly record struct Departure(int Feature, Check Check, double Score, double Value, double Expected)
{
    /// <summary>1 for a rise, -1 for a fall and 0 for a stuck value.</summary>
    public int Sign => Value.CompareTo(Expected);

    public double Size => Math.Min(Math.Abs(Value - Expected), double.MaxValue);

    /// <summary>For a stuck feature, how many events in a row have had the value.</summary>
    public long Repeats { get; init; }

    /// <summary>The score as far as it is new: low for what the feature has also been doing lately.</summary>
    public double FreshScore { get; init; }

    public SearchTerms Terms { get; init; }

    /// <summary>A shingle holds each feature several times, and its rules are the same for all.</summary>
    public bool CountsUnder(DepartureRules rules, FeatureLayout layout) =>
        rules.Counts(layout.Names[Feature % layout.Count], Sign, Size, Expected);
}

/// <summary>What a score was worked out from.</summary>
internal readonly record struct SearchTerms(double Distance, double Yardstick, int K, int WindowSize, int Rank);
