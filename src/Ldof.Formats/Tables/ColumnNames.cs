using Ldof.Formats.Events;
using Ldof.Formats.Files;
using Ldof.Formats.Values;

namespace Ldof.Formats.Tables;

/// <summary>Gives each column a name of its own, and finds the columns that options name.</summary>
internal static class ColumnNames
{
    /// <summary>Stands for the column of a path that goes on into a cell's JSON.</summary>
    public const int InsideCell = -1;

    public static List<FieldSample> Of(TableHead head)
    {
        List<string> names = head.Header is null
            ? [.. Enumerable.Repeat("", head.Shape.Width)]
            : [.. head.Header.Cells.Select(cell => Tidy(Utf8Text.Decode(cell)))];
        if (head.Fit == HeaderFit.RowNames)
        {
            names.Insert(0, "");
        }

        // A delimiter at the end of every line makes no column.
        var used = Math.Max(head.Header?.UsedWidth ?? 0, head.Shape.UsedWidth);
        names = head.Header is null ? names : names[..Math.Min(names.Count, used)];

        var repeated = names.CountBy(name => name).Where(pair => pair.Value > 1).Select(pair => pair.Key).ToHashSet();
        HashSet<string> taken = [.. names];
        return [.. names.Select((name, i) =>
            name.Length == 0 ? new FieldSample(Unused($"column{i + 1}", taken)) { IsUnnamed = head.Header is not null }
            : new FieldSample(repeated.Contains(name) ? Unused($"{name}_{i + 1}", taken) : name))];
    }

    /// <summary>
    /// The column of each slot: the one with just that name, or else in another letter case, or else
    /// <see cref="InsideCell"/>.
    /// </summary>
    public static int[] Find(EventFields fields, List<FieldSample> columns)
    {
        var names = columns.ConvertAll(column => column.Name);
        var exact = names.Index().ToDictionary(column => column.Item, column => column.Index);
        return [.. fields.Names.Select((name, slot) =>
        {
            if (exact.TryGetValue(name, out var column))
            {
                return column;
            }

            var loose = names.FindAll(other => other.Equals(Tidy(name), StringComparison.OrdinalIgnoreCase));
            if (loose.Count == 1)
            {
                return exact[loose[0]];
            }

            return columns.Exists(outer => EventFields.IsInside(name, outer.Name) && HoldsJson(outer))
                ? InsideCell
                : throw FileRequest.Unknown(fields, slot, names);
        })];
    }

    /// <summary>Replaces each feature such as <c>fields.*</c> by the columns of numbers that it matches.</summary>
    public static List<string> Expand(EventFields fields, List<FieldSample> columns)
    {
        bool Matches(FieldSample column, string? path) => path is not null && EventFields.IsInside(column.Name, path)
            && !column.Name.AsSpan(path.Length + 1).ContainsAny('.', '[') && fields.RoleOf(column.Name) is null
            && column.IsMostlyNumbers;

        return [.. fields.Options.Features.SelectMany(feature => columns
            .Where(column => Matches(column, EventFields.ObjectOf(feature)))
            .Select(column => column.Name)
            .Order(StringComparer.Ordinal)
            .DefaultIfEmpty(feature))];
    }

    /// <summary>A heading may be wrapped or padded. It loses its commas, which separate names in --features.</summary>
    public static string Tidy(string name) =>
        string.Join(' ', name.Replace(',', ' ').Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));

    private static bool HoldsJson(FieldSample column) =>
        column.Values.Count == 0 || column.Values.Exists(cell => cell is [(byte)'{' or (byte)'[', ..]);

    private static string Unused(string name, HashSet<string> taken) =>
        taken.Add(name) ? name : Unused(name + "_", taken);
}
