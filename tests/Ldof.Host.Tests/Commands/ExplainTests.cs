using Ldof.Host.Tests.Support;

namespace Ldof.Host.Tests.Commands;

public sealed class ExplainTests : IDisposable
{
    private const int Spike = 900;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(null)]
    [InlineData("for", "--for", "5m")]
    [InlineData("direction_or_size", "--direction", "down")]
    [InlineData("quiet_before", "--quiet-before", "2100-01-01T00:00:00Z")]
    public async Task A_spike_is_outside_its_band_and_names_what_held_it(string? heldBy, params string[] flags)
    {
        var rows = (await ReplayAsync(["--scores", .. flags])).Json;

        var (usual, spike) = (rows[Spike - 1]["features"]![0]!, rows[Spike]["features"]![0]!);
        Assert.Equal("warming_up", (string?)rows[0]["heldBy"]);
        Assert.Equal(heldBy, (string?)rows[Spike]["heldBy"]);
        Assert.InRange((double)usual["value"]!, (double)usual["low"]!, (double?)usual["high"] ?? double.MaxValue);
        Assert.InRange((double)spike["expected"]!, 50, 60);
        Assert.True(heldBy == "direction_or_size" || (double)spike["high"]! < (double)spike["value"]!);
    }

    [Theory]
    [InlineData("csv", ",1970-01-01T15:00:00Z,,load,500,")]
    [InlineData("table", "load is 500")]
    public async Task Each_output_format_tells_it(string format, string text) =>
        Assert.Contains(text, (await ReplayAsync("--scores", "--output", format)).Output);

    [Fact]
    public async Task It_needs_the_scores() => Assert.Contains("Add --scores", (await ReplayAsync()).Error);

    private Task<Command> ReplayAsync(params string[] flags)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 1000).Select(i => $"{60 * i},{(i == Spike ? 500 : random.Next(50, 60))}");
        var file = _scratch.Write("load.csv", rows.Prepend("at,load"));
        return Command.RunAsync(
            ["replay", file, "--time", "at", "--time-format", "seconds", "--preset", "monitor", "--explain", .. flags]);
    }
}
