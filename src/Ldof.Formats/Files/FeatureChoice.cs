using Ldof.Core;
using Ldof.Formats.Json;
using Ldof.Formats.Values;

namespace Ldof.Formats.Files;

/// <summary>Chooses every numeric field that is no id, time, key, label or row counter.</summary>
internal static class FeatureChoice
{
    private const string Counter = "a row counter";
    private const string Empty = "empty";
    private const string MostlyEmpty = "mostly empty";
    private const string MostlyText = "mostly not numbers";

    /// <summary>Fewer rows than this say too little about a column, if more can be had.</summary>
    private const int FewRows = 20;

    /// <summary>How far to read on for a sensor that was off when the file began.</summary>
    private const int EnoughBytes = 512 * 1024;

    public static List<string> Choose(
        List<FieldSample> fields, int rows, Sample sample, FileRequest request, List<string> notes)
    {
        var verdicts = fields.ConvertAll(field => new Verdict(field.Name, ReasonToLeaveOut(field, rows, request)));
        var isInDoubt = rows < FewRows
            || verdicts.Exists(verdict => verdict.Reason is Empty or MostlyEmpty or MostlyText);
        if (isInDoubt && sample.CanGrow && sample.Text.Count < EnoughBytes)
        {
            throw new UndecidedException("Too few values have been seen.");
        }

        // With nothing else to score, 1, 2, 3 is the data.
        if (verdicts.TrueForAll(verdict => verdict.Reason is not null)
            && verdicts.FindLastIndex(verdict => verdict.Reason == Counter) is >= 0 and var last)
        {
            verdicts[last] = verdicts[last] with { Reason = null };
        }

        var chosen = verdicts.FindAll(verdict => verdict.Reason is null).ConvertAll(verdict => verdict.Name);
        var leftOut = string.Join("; ", verdicts
            .Where(verdict => verdict.Reason is not null)
            .GroupBy(verdict => verdict.Reason, verdict => verdict.Name)
            .Select(group => $"{SafeText.List([.. group])} ({group.Key})"));
        if (chosen.Count == 0)
        {
            throw new UndecidedException($"It has no numeric field to score. Left out: {leftOut}. Name --features.");
        }

        if (chosen.Count > Limits.Features)
        {
            throw new UsageException(
                $"It has {chosen.Count} numeric fields. Name at most {Limits.Features} with --features.");
        }

        notes.Add($"Features: {SafeText.ForTerminal(string.Join(", ", chosen))}");
        if (leftOut.Length > 0)
        {
            notes.Add($"Left out: {leftOut}. --features chooses others.");
        }

        if (chosen.FindAll(name => FieldRoles.WordsOf(name) is [_, .., "total"]) is [_, ..] totals)
        {
            notes.Add($"{SafeText.List(totals)} may be counting up, so that every value is new. If so, watch the rate: "
                + "'ldof tune' writes a config for that.");
        }

        // Only the user can tell a label from a switch that is worth watching.
        if (request.Options.LabelField is null && chosen.Count > 1 && chosen[^1] == fields[^1].Name
            && fields[^1].Numbers().Distinct().Order().SequenceEqual([0, 1]))
        {
            notes.Add($"{SafeText.Quote(chosen[^1])} holds only 0 and 1. If it is a label, name it with --label.");
        }

        return chosen;
    }

    private static string? ReasonToLeaveOut(FieldSample field, int rows, FileRequest request)
    {
        if (request.Fields.RoleOf(field.Name) is { } option)
        {
            return option;
        }

        var numbers = field.Numbers();
        var arrays = field.Name.AsSpan().Count(PathTree.Wildcard);
        return field.Values.Count == 0 ? Empty
            : numbers.Count == 0 ? Words.Boolean(field.Values[0]) is null ? "not numbers" : "true or false"
            : 2 * numbers.Count < field.Values.Count ? MostlyText
            : field.IsUnnamed || string.IsNullOrWhiteSpace(field.Name) ? "unnamed"
            : FieldRoles.ByName(field.Name, AreWhole(numbers)) is { } role ? role
            : arrays == 0 && AreTimes(numbers) ? FieldRoles.Time
            : arrays == 0 && IsCounter(numbers) ? Counter
            : arrays > 1 ? "nested arrays"
            : 2 * field.Values.Count < rows && request.Options.Missing == MissingPolicy.Reject ? MostlyEmpty
            : null;
    }

    private static bool AreWhole(List<double> numbers) => numbers.TrueForAll(double.IsInteger);

    /// <summary>Whole numbers that go up by one, but for the odd row that was deleted or is damaged.</summary>
    private static bool IsCounter(List<double> numbers) =>
        numbers.Count >= 3 && AreWhole(numbers) && CountSteps(numbers, step => step > 0) == numbers.Count - 1
        && CountSteps(numbers, step => step == 1) >= 0.9 * (numbers.Count - 1);

    /// <summary>Epoch times, from 2001 to 2065 in any unit, that nearly always rise or nearly always fall.</summary>
    private static bool AreTimes(List<double> numbers) =>
        numbers.Count >= 3 && numbers[0] != numbers[^1]
        && numbers.TrueForAll(IsEpochSized)
        && Math.Max(CountSteps(numbers, step => step > 0), CountSteps(numbers, step => step < 0))
            >= 0.9 * CountSteps(numbers, step => step != 0)
        && CountSteps(numbers, step => step != 0) >= Math.Min(5, numbers.Count - 1);

    private static bool IsEpochSized(double number) =>
        number is (>= 1e9 and < 3e9) or (>= 1e12 and < 3e12) or (>= 1e15 and < 3e15) or (>= 1e18 and < 3e18);

    private static int CountSteps(List<double> numbers, Func<double, bool> counts)
    {
        var count = 0;
        for (var i = 1; i < numbers.Count; i++)
        {
            count += counts(numbers[i] - numbers[i - 1]) ? 1 : 0;
        }

        return count;
    }

    private sealed record Verdict(string Name, string? Reason);
}
