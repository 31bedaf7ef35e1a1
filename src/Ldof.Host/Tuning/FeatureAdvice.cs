using Ldof.Core;

namespace Ldof.Host.Tuning;

/// <summary>Warns of doubtful features, and leaves out the sure cases unless the user named them.</summary>
internal sealed class FeatureAdvice
{
    public FeatureAdvice(List<SampledEvent> events, IReadOnlyList<string> features, bool areNamed)
    {
        var doubts = FeatureCheck.Doubts(events).ToList();
        var sure = doubts.Where(each => each.Doubt.IsSure).Select(each => each.Feature).Intersect(features).ToHashSet();
        var leftOut = areNamed || sure.Count == features.Count ? [] : sure;
        Features = [.. features.Where(feature => !leftOut.Contains(feature))];
        Events = leftOut.Count == 0 ? events : Without(leftOut, events);
        Warnings =
        [
            .. from each in doubts
               group each.Feature by (each.Doubt.Reason, IsLeftOut: leftOut.Contains(each.Feature)) into alike
               let outcome = alike.Key.IsLeftOut ? "Left out; --features keeps it." : "Consider leaving it out."
               select $"Warning: {SafeText.List([.. alike])}: {alike.Key.Reason}. {outcome}",
        ];
    }

    /// <summary>In the spelling of --features.</summary>
    public IReadOnlyList<string> Features { get; }

    /// <summary>With only those features.</summary>
    public List<SampledEvent> Events { get; }

    public IReadOnlyList<string> Warnings { get; }

    private static List<SampledEvent> Without(HashSet<string> leftOut, List<SampledEvent> events)
    {
        var layouts = events.Select(each => each.Layout).Distinct().ToDictionary(
            layout => layout, layout => new FeatureLayout([.. layout.Names.Where(name => !leftOut.Contains(name))]));
        return events.ConvertAll(each => each with
        {
            Read = each.Read with { Layout = layouts[each.Layout] },
            Values = [.. each.Values.Where((_, j) => !leftOut.Contains(each.Layout.Names[j]))],
        });
    }
}
