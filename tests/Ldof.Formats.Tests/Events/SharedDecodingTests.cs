using System.Text;
using Ldof.Core.Batches;
using Ldof.Formats.Events;
using static Ldof.Formats.Tests.Reading;

namespace Ldof.Formats.Tests.Events;

public sealed class SharedDecodingTests
{
    private static readonly string[] Fields = ["a", "A", "m.v[*]", "m.v[1]", "M.w", "value", "a,m.w"];

    [Theory]
    [InlineData("""{"a":1,"m":{"v":[2,3],"w":4}}""")]
    [InlineData("""{"A":1,"M":{"v":[2,3]},"m.w":5}""")]
    [InlineData("""{"a":"x","A":2,"value":7}""")]
    [InlineData("7")]
    [InlineData("{")]
    public void A_detector_reads_the_same_beside_any_other(string json)
    {
        var record = new RawRecord(0, Encoding.UTF8.GetBytes(json));
        foreach (var (first, second) in Fields.SelectMany(first => Fields.Select(second => (first, second))))
        {
            using var decoders = new TopicDecoderFactory([Options(first), Options(second)], registry: null);

            Assert.Equal(
                [Topic(Options(first)).Read(record).ToString(), Topic(Options(second)).Read(record).ToString()],
                decoders.Create().ReadForEach(record, detectors: 2).Select(each => each.ToString()));
        }
    }

    [Fact]
    public void A_detector_that_skips_a_record_leaves_the_others_to_read_it()
    {
        using var decoders = new TopicDecoderFactory([Options("a"), Options("b")], registry: null);
        using var second = new Observations(context: null, capacity: 1);

        decoders.Create().Decode(new RawRecord(0, """{"a":1,"b":2}"""u8.ToArray()), [null, second]);

        Assert.Equal([2], second.ValuesOf(second.Events[0]).ToArray());
    }
}
