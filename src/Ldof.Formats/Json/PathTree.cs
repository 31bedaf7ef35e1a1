using System.Globalization;
using Ldof.Core;
using Ldof.Formats.Events;

namespace Ldof.Formats.Json;

/// <summary>
/// Every way in which JSON can spell the wanted fields. <c>a.b</c> is the property "b" inside "a" and also a property
/// named "a.b", so names with dots or brackets need no escaping: both routes lead to the one node for that path.
/// </summary>
internal sealed class PathTree
{
    /// <summary>The name of a record that is a bare number or array.</summary>
    public const string WholeValue = "value";

    public const string Wildcard = "[*]";

    private readonly Dictionary<string, PathNode> _nodes = [];

    /// <param name="detectors">The slots of each follow those of the one before.</param>
    /// <param name="element">An unnested path, to search its elements and not whole records.</param>
    public PathTree(IReadOnlyList<EventFields> detectors, string element = "")
    {
        Names = [.. detectors.SelectMany(fields => fields.Names)];
        Root = NodeAt(Spelled(element));
        foreach (var fields in detectors)
        {
            UsageException.Naming(fields.Options.Name, () => Check(fields));
        }

        var containers = detectors.SelectMany(fields => fields.Names.Select((_, slot) => fields.ContainerAt(slot)));
        foreach (var (slot, container) in containers.Index())
        {
            var leaf = Add(Spelled(container ?? Names[slot]), slot);
            if (container is null)
            {
                leaf.Slots = [.. leaf.Slots, slot];
            }
            else
            {
                leaf.ContainerSlots = [.. leaf.ContainerSlots, slot];
                leaf.LooksInside = true;
            }
        }

        Bare = _nodes.GetValueOrDefault(WholeValue);
    }

    /// <summary>The path of each slot.</summary>
    public IReadOnlyList<string> Names { get; }

    public bool HasNamesThatDifferOnlyInCase =>
        _nodes.Keys.Distinct(StringComparer.OrdinalIgnoreCase).Count() < _nodes.Count;

    public PathNode Root { get; }

    /// <summary>Where a record that is no object starts; null when no field asks for one.</summary>
    public PathNode? Bare { get; }

    public static bool IsSpread(string path) => path.Contains(Wildcard, StringComparison.Ordinal);

    /// <summary>The name of one element of a whole-array feature.</summary>
    public static string ElementName(string path, int index) =>
        path.Replace(Wildcard, $"[{index}]", StringComparison.Ordinal);

    private static string Spelled(string path) =>
        path is ['[', '*' or (>= '0' and <= '9'), ..] ? WholeValue + path : path;

    private static EventFields Check(EventFields fields)
    {
        foreach (var (slot, path) in fields.Names.Index())
        {
            var wildcards = path.AsSpan().Count(Wildcard);
            var problem = wildcards > 0 && fields.ContainerAt(slot) is not null ? "cannot have [*]. Unnest that array"
                : wildcards > 0 && slot >= fields.FeatureCount ? "needs one value. Name an element, as in a[0]"
                : wildcards > 1 ? "can spread one array only. Name the others' elements, as in a[0][*]"
                : wildcards == 1 && path.Split(Wildcard)[1] is not ([] or ['.' or '[', ..]) ? "needs a dot after [*]"
                : path.Count(c => c is '.' or '[') > Limits.Nesting ? $"may have at most {Limits.Nesting} parts"
                : null;
            if (problem is not null)
            {
                throw new UsageException($"{fields.OptionOf(slot)} {SafeText.Quote(path)} {problem}.");
            }
        }

        return fields;
    }

    private PathNode Add(string path, int slot)
    {
        List<int> cuts = [0];
        for (var end = 1; end <= path.Length; end++)
        {
            if (end == path.Length || path[end] is '.' or '[')
            {
                cuts.ForEach(start => Link(path, start, end, slot));
                cuts.Add(end);
            }
        }

        return NodeAt(path);
    }

    /// <summary>Lets one step lead from the path up to <paramref name="start"/> to that up to the end.</summary>
    private void Link(string path, int start, int end, int slot)
    {
        var (from, to, step) = (NodeAt(path[..start]), NodeAt(path[..end]), path[start..end]);
        from.LooksInside = true;
        if (step == Wildcard)
        {
            (from.Each, from.SpreadSlots) = (to, [.. from.SpreadSlots, slot]);
        }
        else if (start > 0 && step is ['[', .. var digits, ']']
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var index))
        {
            (from.Elements ??= [])[index] = to;
        }
        else if (!IsSpread(step) && (start == 0 || step[0] == '.'))
        {
            from.AddProperty(start == 0 ? step : step[1..], to);
        }
    }

    private PathNode NodeAt(string path) =>
        _nodes.TryGetValue(path, out var node) ? node : _nodes[path] = new PathNode();
}
