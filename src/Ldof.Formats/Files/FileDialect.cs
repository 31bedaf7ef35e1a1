namespace Ldof.Formats.Files;

/// <summary>What a user says about a file's form, as typed. Whatever is null is worked out from the file.</summary>
internal sealed record FileDialect
{
    /// <summary>One character, or comma, semicolon, tab, space or pipe.</summary>
    public string? Delimiter { get; init; }

    /// <summary>point or comma, or the character itself.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>A name such as utf-16 or windows-1251.</summary>
    public string? Encoding { get; init; }

    /// <summary>The number of the line that names the columns, or none.</summary>
    public string? Header { get; init; }

    /// <summary>Whether the file is opened to find out how to read it, which includes its <c>--format</c>.</summary>
    public bool IsExplored { get; init; }
}
