using Ldof.Core;

namespace Ldof.Formats.Files;

/// <summary>The start of a file, in UTF-8, from which its form is worked out.</summary>
/// <param name="IsAll">Whether this is the whole file.</param>
/// <param name="CanGrow">Whether a longer sample can be had without waiting.</param>
internal readonly record struct Sample(ArraySegment<byte> Text, bool IsAll, bool CanGrow)
{
    /// <summary>With the bound on bytes, these bound the memory that examining a file takes.</summary>
    public const int MostRows = 100_000;

    public const int MostValues = 1_000_000;
}

/// <summary>The sample leaves a question open. More of the file may settle it; if not, the user must.</summary>
/// <param name="isWorthWaiting">Whether to wait for a quiet pipe to go on.</param>
internal sealed class UndecidedException(string message, bool isWorthWaiting = false) : LdofException(message)
{
    public bool IsWorthWaiting { get; } = isWorthWaiting;

    public static UndecidedException NoRows(Sample sample) => new(
        sample.IsAll
            ? "It has no data rows."
            : $"Its start has no data rows. A row may be {Limits.RecordBytes >> 20} MiB long at most.",
        isWorthWaiting: true);
}
