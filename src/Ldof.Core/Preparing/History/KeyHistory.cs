using Ldof.Core.Expressions;
using Ldof.Core.Expressions.Parsing;
using Ldof.Core.Options;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.History;

/// <summary>What the history calls of some formulas remember of one key.</summary>
/// <param name="window">How many events <c>rarity</c> looks back.</param>
internal sealed class KeyHistory(RowFormulas formulas, int window) : ISavedState
{
    public static KeySection<KeyHistory> Section { get; } = new(tag: 10, version: 1, (detector, _) => For(detector));

    public IHistory[] Calls { get; } = [.. formulas.Calls.Select(call => Create(call.Function, window))];

    public bool HasNews => Array.Exists(Calls, call => call.HasNews);

    public static KeyHistory For(DetectorDefinition detector)
    {
        StateReader.Require(detector.Formulas?.Event is not null, "it has a history that no formula uses");
        return new KeyHistory(detector.Formulas.Event, detector.Capacity);
    }

    public void Save(StateWriter state, bool whole) => Array.ForEach(Calls, call => call.Save(state, whole));

    public void Load(StateReader state, int version) =>
        Array.ForEach(Calls, call => call.Load(state, version));

    private static IHistory Create(string function, int window) => function switch
    {
        "delta" => new Delta(),
        "rate" => new Rate(),
        "gap" => new Gap(),
        "rarity" => new Rarity(window),
        Functions.Reading => new MetricReading(),
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    };
}
