using Ldof.Host.Terminals;

namespace Ldof.Host.Parsing;

/// <summary>One subcommand: what it takes, what its help says, and what it does. It fails by throwing.</summary>
internal sealed record CommandSpec(string Name, string Summary, Func<Invocation, CancellationToken, Task> Run)
{
    public bool TakesFile { get; init; }

    /// <summary>With a topic, it needs no file.</summary>
    public bool TakesTopicInstead { get; init; }

    /// <summary>The placeholders of the words that it needs in place of a file.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    /// <summary>Explains the words, or a file that holds no events.</summary>
    public string? ArgumentHelp { get; init; }

    public required IReadOnlyList<Setting> Settings { get; init; }

    /// <summary>For the settings that mean something else here. They stand among the command's own.</summary>
    public Dictionary<Setting, string> OwnHelp { get; init; } = [];

    public required IReadOnlyList<string> Examples { get; init; }
}

/// <param name="File">Empty for a command that takes none.</param>
internal sealed record Invocation(
    CommandSpec Command, string File, SettingValues Settings, ConsoleEnvironment Terminal)
{
    public IReadOnlyList<string> Words { get; init; } = [];
}
