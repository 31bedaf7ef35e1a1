using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Incidents;

/// <summary>What is unusual about one feature of an event. Both values are in the user's units.</summary>
internal readonly record struct Departure(int Feature, Check Check, double Score, double Value, double Expected)
{
    /// <summary>1 for a rise, -1 for a fall and 0 for a stuck value.</summary>
    public int Sign => Value.CompareTo(Expected);

    public double Size => Math.Min(Math.Abs(Value - Expected), double.MaxValue);

    /// <summary>A figure for its check's sentence, such as how many events in a row have had the value.</summary>
    public double Detail { get; init; }

    /// <summary>Another, in the feature's units, such as the limit that it is heading for.</summary>
    public double Mark { get; init; }

    /// <summary>The score as far as it is new: low for what the feature has also been doing lately.</summary>
    public double FreshScore { get; init; }

    /// <summary>
    /// The feature before this event, if its method keeps that. The incident that it opens goes on with it.
    /// </summary>
    public Trace? Past { get; init; }

    public SearchTerms Terms { get; init; }

    /// <summary>A shingle holds each feature several times, and its rules are the same for all.</summary>
    public bool CountsUnder(DepartureRules rules, FeatureLayout layout) =>
        rules.Counts(layout.Names[Feature % layout.Count], Sign, Size, Expected);
}

/// <summary>What a score was worked out from.</summary>
internal readonly record struct SearchTerms(double Distance, double Yardstick, int K, int WindowSize, int Rank)
{
    public static SearchTerms Load(StateReader state) =>
        new(state.ReadFinite(), state.ReadFinite(), ReadCount(state), ReadCount(state), ReadCount(state));

    public void Save(StateWriter state)
    {
        state.Write([Distance, Yardstick]);
        state.Write(K);
        state.Write(WindowSize);
        state.Write(Rank);
    }

    private static int ReadCount(StateReader state) => (int)state.ReadNumber(int.MaxValue);
}
