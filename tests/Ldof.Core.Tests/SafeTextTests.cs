namespace Ldof.Core.Tests;

public class SafeTextTests
{
    [Theory]
    [InlineData("Pümpe 7 泵", "Pümpe 7 泵")]
    [InlineData("a\u001b[2Jb", "a\\u001b[2Jb")]
    [InlineData("a\r\nb\u009b", "a\\u000d\\u000ab\\u009b")]
    [InlineData("a\u202eb", "a\\u202eb")]
    public void Control_characters_are_spelt_out_for_a_terminal(string text, string shown) =>
        Assert.Equal(shown, SafeText.ForTerminal(text));

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("\t=1", "\\u0009=1")]
    [InlineData("pump-7", "pump-7")]
    public void No_text_becomes_a_formula(string text, string shown) =>
        Assert.Equal(shown, SafeText.ForSpreadsheet(text));

    [Fact]
    public void A_long_value_is_cut_between_characters() =>
        Assert.Equal($"'{new string('a', 59)}...'", SafeText.QuoteStart(new string('a', 59) + "😀😀"));

    [Fact]
    public void Long_names_are_shortened_so_that_they_still_differ()
    {
        var outer = new string('a', 70);
        var inner = new string('z', 70);

        Assert.NotEqual(SafeText.Quote($"{outer}.asInt"), SafeText.Quote($"{outer}.asDouble"));
        Assert.InRange(SafeText.Quote(outer + inner).Length, 1, 65);
        Assert.Distinct(SafeText.List([$"{outer}.sum.{inner}", $"{outer}.gauge.{inner}"]).Split(", "));
    }
}
