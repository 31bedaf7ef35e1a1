namespace Ldof.Core.Tests;

public sealed class CountOrDurationTests
{
    [Theory]
    [InlineData("1000", "1000")]
    [InlineData("500ms", "500ms")]
    [InlineData("120s", "2m")]
    [InlineData("1.5h", "90m")]
    [InlineData("7d", "7d")]
    [InlineData("15M", null)]
    [InlineData("-5m", null)]
    [InlineData("1.5", null)]
    [InlineData("m", null)]
    [InlineData("99999999999999999999d", null)]
    public void Text_is_read_and_written_in_its_shortest_form(string text, string? written) =>
        Assert.Equal(written, CountOrDuration.Parse(text)?.ToString());
}
