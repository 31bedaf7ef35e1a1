using NetArchTest.Rules;

namespace Ldof.Core.Tests;

public sealed class LayerTests
{
    /// <summary>Core's folders, from the bottom up. Each may use those before it, and what lies beside them.</summary>
    private static readonly string[] Layers =
    [
        "Numerics", "Scaling", "Search", "Windows", "Scoring", "Expressions", "Options", "State", "Keys", "Batches",
        "Preparing", "Incidents", "Methods", "Deciding", "Exact", "Monitoring", "Engine", "Evaluation",
    ];

    /// <summary>The top layer's public types, which keep the namespace that they were released in.</summary>
    private static readonly string[] Entrances = [nameof(Detector), nameof(DetectorState), nameof(Outliers)];

    private static Types Core => Types.InAssembly(typeof(Detector).Assembly);

    [Fact]
    public void Every_folder_is_a_layer()
    {
        var folders = Core.That().ResideInNamespaceMatching(@"^Ldof\.Core\.").GetTypes()
            .Select(type => type.Namespace!.Split('.').ElementAtOrDefault(2)).OfType<string>();
        Assert.Empty(folders.Except(Layers));
    }

    [Fact]
    public void No_layer_uses_one_above_it() => Assert.All(Layers.Index(), layer => AssertApart(
        Core.That().ResideInNamespaceStartingWith($"Ldof.Core.{layer.Item}"), Layers[(layer.Index + 1)..]));

    [Fact]
    public void What_lies_beside_the_layers_uses_none_of_them() => AssertApart(
        Core.That().ResideInNamespaceMatching(@"^Ldof\.Core$").And().DoNotHaveName(Entrances).And().AreNotNested(),
        Layers);

    private static void AssertApart(PredicateList types, string[] layers)
    {
        string[] forbidden = [.. layers.Concat(Entrances).Select(name => $"Ldof.Core.{name}")];
        Assert.NotEmpty(types.GetTypes());
        Assert.Empty(types.ShouldNot().HaveDependencyOnAny(forbidden).GetResult().FailingTypeNames ?? []);
    }
}
