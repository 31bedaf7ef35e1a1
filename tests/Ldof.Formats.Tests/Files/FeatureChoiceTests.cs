using Ldof.Core;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Files;

public class FeatureChoiceTests
{
    [Theory]
    [InlineData("sensorId", "4 9 4 2", "an id")]
    [InlineData("DEVICE_ID", "4 9 4 2", "an id")]
    [InlineData("n", "11 12 13 14", "a row counter")]
    [InlineData("Timestamp", "0.5 1 1.5 2", "a time")]
    [InlineData("when", "1773051273 1773051283 1773051290 1773051299", "a time")]
    [InlineData("is_anomaly", "0 0 1 0", "a label")]
    [InlineData("site", "a b 3 d", "mostly not numbers")]
    [InlineData("spare", "NA NA NA 1", "mostly empty")]
    [InlineData("on", "true false true true", "true or false")]
    public void What_measures_nothing_is_left_out_with_its_reason(string name, string values, string reason)
    {
        var file = Open(TableWith(name, values));

        Assert.Equal(["temp"], file.Features[0]);
        Assert.Contains(file.Notes, note => note.Contains($"'{name}' ({reason})"));
    }

    [Theory]
    [InlineData("response_time", "4 9 4 2")]
    [InlineData("humid", "4 9 4 2")]
    [InlineData("uv_index", "4 9 4 2")]
    [InlineData("Id", "0.4 0.9 0.4 0.2")]
    [InlineData("bytes", "1700000000.1 1699999999.9 1700000000.2 1700000000.0")]
    [InlineData("level", "4 offline 4 2")]
    public void A_measurement_is_kept_whatever_it_resembles(string name, string values) =>
        Assert.Equal([name, "temp"], Open(TableWith(name, values)).Features[0]);

    [Fact]
    public void The_key_time_and_label_are_no_features()
    {
        var file = Open("k,t,bad,a\n7,5,1,2.5\n", Options(key: "k", time: "t") with { LabelField = "BAD" });

        Assert.Equal(["a"], file.Features[0]);
        Assert.True(file.Rows()[0].Event.Origin.IsAnomaly);
    }

    [Fact]
    public void A_last_column_of_zeros_and_ones_is_pointed_out() =>
        Assert.Contains(Open("a,malignant\n2.5,0\n3.5,1\n").Notes, note => note.Contains("--label"));

    [Fact]
    public void A_column_that_is_named_like_a_running_counter_is_pointed_out() =>
        Assert.Contains(Open("a,requests_total\n2.5,10\n3.5,25\n").Notes, note => note.Contains("watch the rate"));

    [Fact]
    public void A_sensor_that_starts_late_is_still_chosen()
    {
        var text = "a,b\n" + string.Concat(Enumerable.Range(0, 40_000).Select(i => i < 15_000 ? "1.5,\n" : "1.5,2\n"));

        Assert.Equal(["a", "b"], Open(text).Features[0]);
    }

    [Fact]
    public void A_counter_is_scored_when_there_is_nothing_else() =>
        Assert.Equal(["a"], Open("a\n1\n2\n3\n").Features[0]);

    [Fact]
    public void A_file_without_numbers_says_what_it_has() =>
        Assert.Contains("'name', 'town'", Assert.Throws<LdofException>(() => Open("name,town\na,b\nc,d\n")).Message);

    private static string TableWith(string name, string values) =>
        $"{name},temp\n" + string.Concat(values.Split(' ').Select(value => $"{value},60.5\n"));
}
