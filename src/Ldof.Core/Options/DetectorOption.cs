using System.Reflection;

namespace Ldof.Core.Options;

/// <summary>One property of <see cref="DetectorOptions"/>, for code that treats all options alike.</summary>
internal sealed class DetectorOption
{
    private static readonly DetectorOptions Defaults = new();

    private readonly PropertyInfo _property;
    private readonly Func<string, object?> _parse;

    private DetectorOption(PropertyInfo property, OptionAttribute declared)
    {
        var syntax = ValueSyntax.Of(property.PropertyType, declared);
        _property = property;
        _parse = syntax.Parse;
        Declared = declared;
        Placeholder = declared.Placeholder ?? syntax.Placeholder;
        DefaultText = TextIn(Defaults);
    }

    /// <summary>In the order of their declaration.</summary>
    public static IReadOnlyList<DetectorOption> All { get; } = FindAll();

    public OptionAttribute Declared { get; }

    public string Name => Declared.Name;

    public string PropertyName => _property.Name;

    public string Placeholder { get; }

    public string DefaultText { get; }

    public string Help => DefaultText.Length == 0 || Declared.Help.Contains("[default", StringComparison.Ordinal)
        ? Declared.Help
        : $"{Declared.Help} [default: {DefaultText}]";

    public bool IsList => _property.PropertyType == typeof(IReadOnlyList<string>);

    public bool IsSwitch => _property.PropertyType == typeof(bool);

    /// <exception cref="FormatException">Its message says what the text must be.</exception>
    public object? Parse(string text) => _parse(text);

    /// <summary>Empty when it is not set.</summary>
    public string TextIn(DetectorOptions options) => ValueSyntax.Write(_property.GetValue(options));

    /// <summary>A list's items, or else the one text; none when it is not set.</summary>
    public IReadOnlyList<string> ItemsIn(DetectorOptions options) =>
        _property.GetValue(options) as IReadOnlyList<string> ?? (TextIn(options) is { Length: > 0 } text ? [text] : []);

    public DetectorOptions With(DetectorOptions options, object? value)
    {
        var copy = options with { };
        _property.SetValue(copy, value);
        return copy;
    }

    public DetectorOptions Reset(DetectorOptions options) => With(options, _property.GetValue(Defaults));

    /// <summary>Checks a value that was set in code by writing it as text and parsing that.</summary>
    public void Check(DetectorOptions options)
    {
        if (IsList && _property.GetValue(options) is null)
        {
            throw new UsageException($"{_property.Name} is null. Leave it out, or give an empty list.");
        }

        var text = TextIn(options);
        try
        {
            if (text.Length > 0 && text != DefaultText && _parse(text) is null)
            {
                throw new FormatException("more than that, or null");
            }
        }
        catch (FormatException wanted)
        {
            throw new UsageException($"{_property.Name} is {SafeText.Quote(text)}, but must be {wanted.Message}.");
        }
    }

    private static List<DetectorOption> FindAll()
    {
        var properties = typeof(DetectorOptions)
            .GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        Array.Sort(properties, (a, b) => a.MetadataToken.CompareTo(b.MetadataToken));
        List<DetectorOption> options = [];
        foreach (var property in properties)
        {
            if (property.GetCustomAttribute<OptionAttribute>() is { } declared)
            {
                options.Add(new DetectorOption(property, declared));
            }
        }

        return options;
    }
}
