using System.Runtime.InteropServices;
using Ldof.Core.Expressions;

namespace Ldof.Core.Preparing.History;

/// <summary>Runs formulas over one row after another, each with its key's history. It serves one thread.</summary>
internal sealed class RowEvaluator(RowFormulas formulas) : IFieldReader
{
    /// <summary>In a row, the mark of a value that the key has no past for. NaN marks a missing one.</summary>
    public const double NoPast = double.PositiveInfinity;

    private readonly double[] _slots = new double[formulas.Inputs + formulas.Calls.Length];
    private readonly double[] _arguments = new double[formulas.Calls.Length];
    private readonly List<double> _details = [];
    private double[] _results = [];

    public long? Time { get; private set; }

    private ReadOnlySpan<double> Details => CollectionsMarshal.AsSpan(_details);

    public Value Read(int slot) => _slots[slot] switch
    {
        double.NaN => Value.Missing,
        NoPast => new Value(ValueKind.NoPast),
        var number => Value.Of(number),
    };

    /// <summary>The results, valid until the next call. One that fails is NaN. The history does not change.</summary>
    /// <param name="row">Plain features, which are passed on as they are, and then the inputs.</param>
    /// <param name="failure">The worst reason that a result has no value, other than a lack of past.</param>
    public Span<double> Evaluate(ReadOnlySpan<double> row, long? time, KeyHistory history, out Value failure)
    {
        if (formulas.TakesDetails)
        {
            var details = (int)row[^1];
            _details.Clear();
            _details.AddRange(row[^(details + 1)..^1]);
            row = row[..^(details + 1)];
        }

        var plain = row.Length - formulas.Inputs;
        if (_results.Length < plain + formulas.Outputs.Length)
        {
            _results = new double[plain + formulas.Outputs.Length];
        }

        failure = default;
        Time = time;
        row[..plain].CopyTo(_results);
        row[plain..].CopyTo(_slots);
        for (var i = 0; i < _arguments.Length; i++)
        {
            var argument = formulas.Calls[i].Argument.EvaluateNumber(this);
            _arguments[i] = Encode(argument);
            _slots[formulas.Inputs + i] = argument.IsNumber
                ? history.Calls[i].Peek(argument.Number, time ?? 0, Details) ?? NoPast
                : _arguments[i];
            failure = argument.Kind == ValueKind.Undefined ? argument : failure;
        }

        for (var i = 0; i < formulas.Outputs.Length; i++)
        {
            var result = formulas.Outputs[i].EvaluateNumber(this);
            _results[plain + i] = Encode(result);
            var isExcused =
                result.Kind == ValueKind.NoPast || (result.Kind == ValueKind.Missing && formulas.MayLackOutputs);
            failure = result.IsNumber || isExcused ? failure : Value.Worse(failure, result);
        }

        return _results.AsSpan(0, plain + formulas.Outputs.Length);
    }

    /// <summary>Makes the row that was last evaluated a part of its key's past.</summary>
    public void Remember(KeyHistory history)
    {
        for (var i = 0; i < _arguments.Length; i++)
        {
            if (double.IsFinite(_arguments[i]))
            {
                history.Calls[i].Remember(_arguments[i], Time ?? 0, Details);
            }
        }
    }

    private static double Encode(Value value) => value.Kind switch
    {
        ValueKind.Number => value.Number,
        ValueKind.NoPast => NoPast,
        _ => double.NaN,
    };
}
