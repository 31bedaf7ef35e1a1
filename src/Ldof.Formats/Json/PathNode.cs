using System.Runtime.CompilerServices;
using System.Text;
using Ldof.Core.Numerics;
using Ldof.Formats.Values;

namespace Ldof.Formats.Json;

/// <summary>A place in a JSON value that is wanted, or that leads to one.</summary>
internal sealed class PathNode
{
    private (byte[] Utf8, string Name, PathNode Node)[] _properties = [];
    private int _shortestName = int.MaxValue;
    private bool _isAscii = true;

    /// <summary>The slots that take the value found here.</summary>
    public int[] Slots { get; set; } = [];

    /// <summary>The slots that take the object or array found here, also one that is written in a string.</summary>
    public int[] ContainerSlots { get; set; } = [];

    /// <summary>Whether anything inside the value found here is wanted.</summary>
    public bool LooksInside { get; set; }

    /// <summary>Single elements of the array found here, by index.</summary>
    public Dictionary<int, PathNode>? Elements { get; set; }

    /// <summary>Every element of the array found here.</summary>
    public PathNode? Each { get; set; }

    /// <summary>The slots that take one value from every element.</summary>
    public int[] SpreadSlots { get; set; } = [];

    public void AddProperty(string name, PathNode node)
    {
        if (!Array.Exists(_properties, property => property.Name == name))
        {
            _properties = [.. _properties, (Encoding.UTF8.GetBytes(name), name, node)];
            _shortestName = Math.Min(_shortestName, name.Length);
            _isAscii &= Ascii.IsValid(name);
        }
    }

    /// <summary>The node for a property: of exactly that name, or else of that name in another letter case.</summary>
    /// <param name="next">Where to look first. Events mostly list their fields in the order of --features.</param>
    [MethodImpl(Hot.Inline)]
    public PathNode? Find(ReadOnlySpan<byte> name, ref int next, out bool isExact)
    {
        isExact = true;
        var properties = _properties;
        for (int tried = 0, i = next; tried < properties.Length; tried++, i++)
        {
            i = i == properties.Length ? 0 : i;
            if (name.SequenceEqual(properties[i].Utf8))
            {
                next = i + 1;
                return properties[i].Node;
            }
        }

        isExact = false;
        return name.Length < _shortestName ? null : FindLoosely(Utf8Text.Trim(name));
    }

    private PathNode? FindLoosely(ReadOnlySpan<byte> name)
    {
        var text = _isAscii || Ascii.IsValid(name) ? null : Utf8Text.Decode(name);
        foreach (var property in _properties)
        {
            if (text is null
                ? name.Length == property.Utf8.Length && Ascii.EqualsIgnoreCase(name, property.Utf8)
                : text.Equals(property.Name, StringComparison.OrdinalIgnoreCase))
            {
                return property.Node;
            }
        }

        return null;
    }
}
