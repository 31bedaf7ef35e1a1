using Ldof.Testing.Kafka.Trials;

namespace Ldof.Host.Tests.Workers;

public sealed class TrialModeTests
{
    [Theory]
    [InlineData("--for")]
    [InlineData("--limit")]
    [InlineData("--peers")]
    [InlineData("--quiet-before")]
    [InlineData("--retire")]
    public async Task An_option_changes_the_alerts_of_the_last_mode_of_the_fault_run_that_has_it(string option)
    {
        var mode = Trial.Modes.Last(each => each.Contains(option));
        var at = Array.IndexOf(mode, option);
        var events = new EventMaker(seed: 1) { HasWave = true }.Take(3000);

        Assert.NotEqual(await AlertsAsync([.. mode[..at], .. mode[(at + 2)..]]), await AlertsAsync(mode));

        async Task<IEnumerable<string>> AlertsAsync(string[] flags) =>
            (await Verdict.ReplayAsync(events, [.. EventMaker.Flags, .. flags])).Alerts
                .Select(alert => $"{alert.Row}{alert.Suffix}");
    }
}
