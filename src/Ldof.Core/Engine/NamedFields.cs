using System.Globalization;
using System.Text;
using System.Text.Json;
using Ldof.Core.Expressions;

namespace Ldof.Core.Engine;

/// <summary>The fields of an event that a program gives by name, as expressions see them.</summary>
internal static class NamedFields
{
    /// <summary>As in a record, a name matches in any letter case, and an exact match wins.</summary>
    public static object? Find(IReadOnlyDictionary<string, object?> fields, string name) =>
        fields.TryGetValue(name, out var exact)
            ? exact
            : fields.FirstOrDefault(field => name.Equals(field.Key, StringComparison.OrdinalIgnoreCase)).Value;

    public static Value ValueOf(object? field) => field switch
    {
        null or DBNull or JsonElement { ValueKind: JsonValueKind.Null or JsonValueKind.Undefined } => Value.Missing,
        double number => ValueOf(number),
        float or Half when double.TryParse(Spell(field), CultureInfo.InvariantCulture, out var number) =>
            ValueOf(number),
        int number => Value.Of(number),
        bool flag => Value.Of(flag),
        JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => Value.Of(flag.GetBoolean()),

        // These keep their digits, as a long id has more than a double holds.
        sbyte or byte or short or ushort or uint or long or ulong or decimal or Int128 or UInt128
            or JsonElement { ValueKind: JsonValueKind.Number } => Written(Spell(field), ValueKind.Number),
        _ => Written(Spell(field), ValueKind.Text),
    };

    public static Value ValueOf(double number) => double.IsFinite(number) ? Value.Of(number)
        : double.IsNaN(number) ? Value.Missing : Written(Spell(number), ValueKind.Text);

    private static string Spell(object field) => field is DateTime or DateTimeOffset or DateOnly or TimeOnly
        ? ((IFormattable)field).ToString("O", CultureInfo.InvariantCulture)
        : Convert.ToString(field, CultureInfo.InvariantCulture) ?? "";

    /// <param name="ifNumber">Its kind, if it spells a number.</param>
    private static Value Written(string text, ValueKind ifNumber) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? new Value(ifNumber, number, Encoding.UTF8.GetBytes(text))
            : new Value(
                string.IsNullOrWhiteSpace(text) ? ValueKind.Blank : ValueKind.Text, text: Encoding.UTF8.GetBytes(text));
}
