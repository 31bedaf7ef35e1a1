using Ldof.Core.Options;
using Ldof.Testing.Streams;

namespace Ldof.Pipeline.Tests;

/// <summary>A mode whose option did nothing on the tests' events would pass every test and prove nothing.</summary>
public sealed class ModeTests : DetectorTestKit
{
    [Theory]
    [InlineData("incidents that last", "for")]
    [InlineData("monitor with a limit", "limit")]
    [InlineData("monitor of peers", "peers")]
    [InlineData("quiet at first", "quiet-before")]
    [InlineData("retiring", "retire")]
    public async Task A_modes_option_changes_its_alerts(string mode, string option)
    {
        var events = Modes.EventsFor(mode);
        var options = Modes.Named(mode);
        var without = DetectorOption.All.Single(each => each.Name == option).Reset(options with { Horizon = null });

        var alerts = (await DetectAsync(events, options)).Alerts;

        Assert.NotEmpty(alerts);
        Assert.NotEqual((await DetectAsync(events, without)).Alerts.Select(a => a.Id), alerts.Select(a => a.Id));
    }
}
