using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Recipes;

public sealed class RecipeTests : IDisposable
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Recipes");

    /// <summary>LDOF_TEST_RECIPE_SEEDS makes the run longer.</summary>
    private static readonly int Seeds =
        int.TryParse(Environment.GetEnvironmentVariable("LDOF_TEST_RECIPE_SEEDS"), out var seeds) ? seeds : 1;

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(Folder, "*.yaml").Select(path => Path.GetFileNameWithoutExtension(path))];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_recipe_catches_its_incident_with_no_rejection_and_at_most_one_false_alert(string recipe)
    {
        for (var seed = 1; seed <= Seeds; seed++)
        {
            var (records, incidents) = new RecipeStreams(seed).For(recipe);

            var run = await Command.RunAsync("replay", _scratch.Write(recipe, records), "--config", PathOf(recipe));

            var firing = run.Json.FindAll(message => (string?)message["status"] != "resolved");
            var report = $"Seed {seed}:\n{run.Error}{run.Output}";
            Assert.True(run.Status == 0 && !run.Error.Contains("Rejected"), report);
            Assert.True(incidents.All(incident => firing.Exists(incident.IsIn)), report);
            Assert.True(firing.Count(alert => !incidents.Any(incident => incident.IsIn(alert))) <= 1, report);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_manual_shows_the_file_that_is_tested(string recipe) =>
        Assert.Contains(File.ReadAllText(PathOf(recipe)), File.ReadAllText(Path.Combine(Folder, "recipes.md")));

    private static string PathOf(string recipe) => Path.Combine(Folder, $"{recipe}.yaml");
}
