using Ldof.Core.State;

namespace Ldof.Core.Tests.State;

public class StateWriterTests
{
    [Fact]
    public void Times_and_blocks_of_any_length_come_back_across_pages()
    {
        var random = new Random(1);
        long Time() => random.Next(4) switch
        {
            0 => 0,
            1 => DateTime.MaxValue.Ticks,
            2 => random.NextInt64(DateTime.MaxValue.Ticks),
            _ => random.NextInt64(DateTime.MaxValue.Ticks / 10_000) * 10_000,
        };
        var blocks = Enumerable.Range(0, 2000)
            .Select(_ => Enumerable.Range(0, random.Next(30)).Select(_ => (Time: Time(), Near: Time())).ToList())
            .ToList();
        var writer = new StateWriter();
        foreach (var times in blocks)
        {
            using var block = writer.BeginBlock();
            times.ForEach(each => writer.WriteTime(each.Time, each.Near));
        }

        var reader = new StateReader([.. writer.Pages]);
        Assert.Equal(writer.Length, reader.Remaining);
        foreach (var times in blocks)
        {
            var block = reader.BeginBlock();
            Assert.Equal(times.ConvertAll(each => each.Time), times.ConvertAll(each => reader.ReadTime(each.Near)));
            reader.EndBlock(block);
        }
    }
}
