using Ldof.Core.Options;

namespace Ldof.Host.Parsing;

internal enum SettingShape
{
    One,

    /// <summary>On by being named.</summary>
    Switch,

    /// <summary>Items with commas between them, or the flag repeated.</summary>
    List,

    /// <summary>Items that may hold commas, so only the flag repeated.</summary>
    Repeated,
}

/// <summary>One option, which a flag, an environment variable or the config file may set.</summary>
internal abstract class Setting(string name, string placeholder, string help)
{
    public string Name => name;

    public string Placeholder => placeholder;

    public string Help => help;

    public SettingShape Shape { get; private init; }

    public bool TakesSeveral => Shape is SettingShape.List or SettingShape.Repeated;

    /// <summary>Another spelling of the flag.</summary>
    public string? Alias { get; init; }

    public string Flag => $"--{name}";

    public string Variable => $"LDOF_{name.Replace('-', '_').ToUpperInvariant()}";

    public static Setting<string> Text(string name, string placeholder, string help) =>
        new(name, placeholder, help, text => text);

    public static Setting<bool> Switch(string name, string help) =>
        new(name, "", help, ValueSyntax.Switch) { Shape = SettingShape.Switch };

    public static Setting<string> List(string name, string placeholder, string help) =>
        new(name, placeholder, help, text => text) { Shape = SettingShape.List };

    public static Setting<int> Whole(string name, int least, int most, string help) =>
        new(name, "N", help, text => ValueSyntax.Whole(text, least, most));

    public static Setting<double> Number(string name, string placeholder, string help) =>
        new(name, placeholder, help, ValueSyntax.Number);

    public static Setting<T> Choice<T>(string name, string help)
        where T : struct, Enum =>
        new(name, string.Join('|', ValueSyntax.Choices(typeof(T))), help,
            text => (T)ValueSyntax.Choice(text, typeof(T)));

    public static Setting<object?> For(DetectorOption option) =>
        new(option.Name, option.Placeholder, option.Help, option.Parse)
        {
            Shape = option switch
            {
                { IsSwitch: true } => SettingShape.Switch,
                { IsList: true, Declared.KeepsCommas: true } => SettingShape.Repeated,
                { IsList: true } => SettingShape.List,
                _ => SettingShape.One,
            },
        };
}

/// <param name="parse">Throws a <see cref="FormatException"/> whose message says what the value must be.</param>
internal sealed class Setting<T>(string name, string placeholder, string help, Func<string, T> parse)
    : Setting(name, placeholder, help)
{
    public T Parse(string text) => parse(text);
}
