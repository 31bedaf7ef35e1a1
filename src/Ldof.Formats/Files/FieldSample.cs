using Ldof.Formats.Values;

namespace Ldof.Formats.Files;

/// <summary>The values that one column or JSON field has in a file's sample.</summary>
internal sealed class FieldSample(string name)
{
    public string Name { get; } = name;

    /// <summary>Without the missing ones.</summary>
    public List<byte[]> Values { get; } = [];

    public DecimalMark Mark { get; set; } = DecimalMark.Point;

    /// <summary>A column with no name under a header, as pandas and R write their row labels.</summary>
    public bool IsUnnamed { get; init; }

    public bool IsMostlyNumbers => 2 * Numbers().Count > Values.Count;

    public void Add(ReadOnlySpan<byte> value)
    {
        if (!Words.IsEmptyCell(value))
        {
            Values.Add(value.ToArray());
        }
    }

    /// <summary>The values that are numbers. An ambiguous one counts, as it would with a decimal point.</summary>
    public List<double> Numbers()
    {
        List<double> numbers = [];
        foreach (var value in Values)
        {
            if (LocalNumbers.TryParse(value, Mark, out var number)
                || LocalNumbers.TryParse(value, DecimalMark.Point, out number))
            {
                numbers.Add(number);
            }
        }

        return numbers;
    }
}
