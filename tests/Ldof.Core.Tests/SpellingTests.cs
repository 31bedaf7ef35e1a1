namespace Ldof.Core.Tests;

public class SpellingTests
{
    [Theory]
    [InlineData("tmep", "temp")]
    [InlineData("presure", "Pressure")]
    [InlineData("rpm", "motor.rpm")]
    [InlineData("pump", null)]
    [InlineData("x", null)]
    public void Only_a_close_name_is_suggested(string typed, string? nearest) =>
        Assert.Equal(nearest, Spelling.Nearest(typed, ["temp", "Pressure", "motor.rpm", "y"]));
}
