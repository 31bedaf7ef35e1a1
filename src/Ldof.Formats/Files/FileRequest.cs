using System.Globalization;
using System.Text;
using Ldof.Core;
using Ldof.Formats.Events;
using Ldof.Formats.Values;

namespace Ldof.Formats.Files;

/// <summary>All that the user has said about a file, checked before it is opened.</summary>
internal sealed class FileRequest(DetectorOptions options, FileDialect dialect, bool needsFeatures)
{
    public const int NoHeader = 0;

    public DetectorOptions Options { get; } = options;

    public EventFields Fields { get; } = options.KeyFields.Contains(EventFields.RecordKey)
        ? throw new UsageException("--key @key is a Kafka record's key, which a file does not have. Name a column.")
        : new EventFields(options);

    public bool IsExplored { get; } = dialect.IsExplored;

    public bool ChoosesFeatures { get; } = needsFeatures && !options.NamesWatched;

    /// <summary>Null to work it out.</summary>
    public TimeFormat? TimeFormat { get; } = options.TimeFormat is null ? null : TimeFormat.Named(options.TimeFormat);

    public Encoding? Encoding { get; } = Encodings.Named(dialect.Encoding);

    public byte? Delimiter { get; } = dialect.Delimiter?.ToLowerInvariant() switch
    {
        null => null,
        "comma" => (byte)',',
        "semicolon" => (byte)';',
        "tab" or "\\t" => (byte)'\t',
        "space" => (byte)' ',
        "pipe" => (byte)'|',
        [> '\0' and <= '~' and not ('"' or '\r' or '\n') and var c] when !char.IsAsciiLetterOrDigit(c) => (byte)c,
        _ => throw Wrong("--delimiter", dialect.Delimiter, "comma, semicolon, tab, space, pipe or a punctuation mark"),
    };

    public DecimalMark? DecimalMark { get; } = dialect.DecimalMark?.ToLowerInvariant() switch
    {
        null => null,
        "point" or "dot" or "." => Values.DecimalMark.Point,
        "comma" or "," => Values.DecimalMark.Comma,
        _ => throw Wrong("--decimal", dialect.DecimalMark, "point or comma"),
    };

    /// <summary>The header's line, counted from 1, or <see cref="NoHeader"/>.</summary>
    public int? HeaderLine { get; } = dialect.Header?.ToLowerInvariant() switch
    {
        null => null,
        "none" => NoHeader,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var line) && line > 0 => line,
        _ => throw Wrong("--header", dialect.Header, "the header's line number, counted from 1, or none"),
    };

    /// <summary>The error for a slot that the file has no field for.</summary>
    public static UsageException Unknown(EventFields fields, int slot, IReadOnlyCollection<string> known)
    {
        var cure = fields.Suggestion(slot, fields.Names[slot], known);
        if (cure.Length == 0 && slot >= fields.FirstFormulaSlot)
        {
            cure = " If that is text, put it in single quotes, and the expression in double ones for the shell.";
        }

        return new UsageException(
            $"{fields.OptionOf(slot)} names {SafeText.Quote(fields.Names[slot])}, which it does not have.{cure} "
            + $"It has {SafeText.List(known)}.");
    }

    private static UsageException Wrong(string option, string? value, string cure) =>
        new($"{option} {SafeText.Quote(value ?? "")} is not understood. Use {cure}.");
}
