namespace Ldof.Core;

/// <summary>Which commands take an option.</summary>
internal enum OptionScope
{
    /// <summary>All that score.</summary>
    Scoring,

    /// <summary>The same, and it says how records are read, so a page's heading leaves it out.</summary>
    Records,

    /// <summary>Those with a sliding window, so not <c>score</c>.</summary>
    Streams,

    /// <summary>Those that read a file, so not <c>run</c>.</summary>
    Files,
}

/// <summary>
/// Declares a property of <see cref="DetectorOptions"/> as an option. Its flag, variable, config key, help line, page
/// heading and place in the fingerprint of saved state all follow from this.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionAttribute(string name, string help) : Attribute
{
    public string Name => name;

    public string Help => help;

    /// <summary>Stands for the value in the help; by default it follows from the type.</summary>
    public string? Placeholder { get; init; }

    public int Min { get; init; }

    public int Max { get; init; } = int.MaxValue;

    public OptionScope Scope { get; init; }

    /// <summary>It only picks alerts from scores, so saved state stays good when it changes.</summary>
    public bool KeepsState { get; init; }

    /// <summary>It says how records become points, so the help lists it with the fields.</summary>
    public bool IsInput { get; init; }

    /// <summary>A heading shows it even at its default.</summary>
    public bool IsAlwaysShown { get; init; }

    /// <summary>For a list whose items may hold commas: each flag is one item.</summary>
    public bool KeepsCommas { get; init; }
}
