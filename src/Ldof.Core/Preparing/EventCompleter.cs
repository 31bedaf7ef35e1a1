using Ldof.Core.Expressions;
using Ldof.Core.Keys;
using Ldof.Core.Options;
using Ldof.Core.Preparing.History;
using Ldof.Core.State;

namespace Ldof.Core.Preparing;

/// <summary>Adds to an event what only its key's past can tell: rates and the like, and missing values.</summary>
internal sealed class EventCompleter
{
    private readonly Formulas? _formulas;
    private readonly MissingPolicy _missing;
    private readonly RowEvaluator? _evaluator;
    private readonly PerKey<KeyHistory>? _histories;
    private readonly PerKey<PreviousValues>? _previous;

    public EventCompleter(DetectorDefinition detector, OwnedState state)
    {
        _formulas = detector.Formulas;
        _missing = detector.Options.Missing;
        _previous = _missing == MissingPolicy.Previous ? state.Take(PreviousValues.Section) : null;
        if (_formulas?.Event is { } formulas)
        {
            _evaluator = new RowEvaluator(formulas);
            _histories = state.Take(KeyHistory.Section);
        }
    }

    /// <param name="values">The observation's row, and then the event's values, valid until the next call.</param>
    public Rejection? Complete(KeyHandle key, long? time, ref Span<double> values)
    {
        if (_evaluator is not null)
        {
            var history = _histories![key];
            values = _evaluator.Evaluate(values, time, history, out var failure);
            if (failure.Kind > ValueKind.Missing || (!failure.Exists && _missing == MissingPolicy.Reject))
            {
                return EvaluationErrors.Explain(failure);
            }

            _evaluator.Remember(history);
        }

        if (_missing == MissingPolicy.Zero && _formulas is not null)
        {
            values.Replace(double.NaN, 0);
        }

        return _previous?[key].Fill(values) is >= 0 and var missing ? NothingPrevious(key.Layout, missing) : null;
    }

    private Rejection NothingPrevious(FeatureLayout layout, int index) =>
        KeyRejections.NothingPrevious(_formulas?.NameOfEventValue(layout, index) ?? layout.Names[index]);
}
