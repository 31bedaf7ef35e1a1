using Ldof.Core;
using Ldof.Core.Options;

namespace Ldof.Web.Tests;

public sealed class PageHeadingTests
{
    [Fact]
    public void It_names_the_fields_that_are_read_and_no_option_without_effect()
    {
        var options = Presets.Monitor(["cpu", "load"]) with { KeyFields = ["host"], TimeField = "at" };

        var heading = PageHeading.Of("hosts", DetectorDefinition.ForStream(options), isStream: true);
        var shown = heading.Settings.ToDictionary();

        Assert.Equal(("cpu,load", "host", "at"), (shown["features"], shown["key"], shown["time"]));
        Assert.DoesNotContain("top", shown.Keys);
    }
}
