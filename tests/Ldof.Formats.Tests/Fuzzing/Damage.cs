using System.Globalization;
using System.Text;

namespace Ldof.Formats.Tests.Fuzzing;

/// <summary>Seeded damage to good input: it gets much further into a reader than random bytes do.</summary>
internal static class Damage
{
    private static readonly byte[][] Splinters =
    [
        .. "\" \"\" , ; | \t \n \r \r\n # . - { } [ ] : \\ \\ud800 \\u0000 null NaN 1e999 1,234 03/04/26"
            .Split(' ').Concat(["sep=", "\ufeff", "é", "\0", "0", "e", "+"]).Select(Encoding.UTF8.GetBytes),
        [0x20], [0xFF], [0xFE], [0xC2], [0x1F, 0x8B], [0xFF, 0xFE], [0xFE, 0xFF, 0xFF, 0xFF, 0x0F],
    ];

    /// <summary>Cases for each reader. LDOF_FUZZ_CASES asks for a longer run.</summary>
    private static int Cases =>
        int.TryParse(Environment.GetEnvironmentVariable("LDOF_FUZZ_CASES"), CultureInfo.InvariantCulture, out var cases)
            ? cases
            : 3000;

    /// <summary>Runs a check on many damaged copies of the samples, and shows the first that fails.</summary>
    public static void Try(byte[][] samples, Action<byte[], Random> check)
    {
        for (var seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            var input = Mutate(samples[seed % samples.Length], random);
            var before = GC.GetAllocatedBytesForCurrentThread();

            var failure = Record.Exception(() => check(input, random));

            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            if (failure is not null || allocated > 64 << 20)
            {
                Assert.Fail($"Seed {seed} allocated {allocated} bytes. {failure}\nInput: {Convert.ToHexString(input)}");
            }
        }
    }

    /// <summary>The message of the one kind of error that the work may end in; empty if it succeeds.</summary>
    public static string Refusal<TError>(Action work)
        where TError : Exception
    {
        try
        {
            work();
            return "";
        }
        catch (TError error)
        {
            return error.Message;
        }
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        for (var edits = 1 << random.Next(4); edits > 0; edits--)
        {
            var start = random.Next(bytes.Length + 1);
            var end = Math.Min(bytes.Length, start + random.Next(1 << random.Next(7)));
            var splinter = Splinters[random.Next(Splinters.Length)];
            byte[] replacement = random.Next(6) switch
            {
                0 => [],
                1 => [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => (byte)random.Next(256))],
                2 => [.. Enumerable.Repeat(bytes[start..end], random.Next(2, 6)).SelectMany(part => part)],
                3 => [.. Enumerable.Repeat(splinter, random.Next(100)).SelectMany(part => part)],
                _ => splinter,
            };
            bytes = [.. bytes[..start], .. replacement, .. random.Next(30) == 0 ? [] : bytes[end..]];
        }

        return bytes;
    }
}
