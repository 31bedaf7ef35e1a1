using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Ldof.Core.State;

namespace Ldof.Core.Preparing.Intervals;

/// <summary>
/// Counts different values: exactly while they are few, and then by HyperLogLog, whose standard error with this many
/// registers is 0.4%.
/// </summary>
internal sealed class DistinctCounter : LoggedState, IAccumulator
{
    /// <summary>A set of this many takes about as much memory as the registers.</summary>
    public const int ExactValues = 1900;

    private const int IndexBits = 16;
    private const int Registers = 1 << IndexBits;
    private const int HighestRank = 64 - IndexBits + 1;

    private HashSet<double> _values = [];
    private byte[]? _registers;

    public override int Size => _registers is null ? _values.Count : Registers / sizeof(double);

    public double? Result(string function) => _registers is null ? _values.Count : Math.Round(Estimate(_registers));

    protected override void Include(double value)
    {
        if (_registers is not null)
        {
            Mark(_registers, value);
        }
        else if (_values.Add(value) && _values.Count > ExactValues)
        {
            _registers = new byte[Registers];
            foreach (var known in _values)
            {
                Mark(_registers, known);
            }

            _values = [];
        }
    }

    protected override void SaveSnapshot(StateWriter state)
    {
        state.Write(_values.Count);
        state.Write([.. _values]);
        state.WriteBytes(_registers);
    }

    protected override void LoadSnapshot(StateReader state)
    {
        _values = [.. state.ReadFiniteArray(state.ReadNumber(ExactValues))];
        var registers = state.ReadBytes();
        StateReader.Require(
            registers is [] || (registers.Length == Registers && registers.Max() is > 0 and <= HighestRank),
            "a count of distinct values has impossible registers");
        _registers = registers is [] ? null : registers;
    }

    private static void Mark(byte[] registers, double value)
    {
        // Adding 0 turns -0 into 0.
        var hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes([value + 0.0]));
        var rank = Math.Min(BitOperations.LeadingZeroCount(hash << IndexBits) + 1, HighestRank);
        ref var register = ref registers[hash >> (64 - IndexBits)];
        register = Math.Max(register, (byte)rank);
    }

    /// <summary>
    /// Ertl's estimator, which weighs the empty registers so that one formula is unbiased from few values to many. It
    /// needs no logarithm, and so gives the same bits on every machine.
    /// </summary>
    private static double Estimate(byte[] registers)
    {
        var empty = (double)registers.AsSpan().Count((byte)0) / Registers;
        var emptyWeight = empty;
        for (double power = empty * empty, factor = 1; power > 0; power *= power, factor *= 2)
        {
            emptyWeight += power * factor;
        }

        var sum = Registers * emptyWeight;
        foreach (var rank in registers)
        {
            sum += rank == 0 ? 0 : 1.0 / (1L << rank);
        }

        const double TwiceLogOf2 = 1.3862943611198906;
        return Registers / TwiceLogOf2 * Registers / sum;
    }
}
