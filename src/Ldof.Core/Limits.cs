namespace Ldof.Core;

/// <summary>Bounds on input and settings, each far above real use, so that any input takes bounded work.</summary>
internal static class Limits
{
    public const int RecordBytes = 4 * 1024 * 1024;

    /// <summary>A larger record is left out of its alert, which then still fits a broker's limit of 1 MB.</summary>
    public const int EmbeddedRecordBytes = 256 * 1024;

    public const int Nesting = 64;
    public const int KeyBytes = 1024;

    /// <summary>Numbers in one point, after arrays and shingles are spread out.</summary>
    public const int Features = 4096;

    /// <summary>Array elements that are unnested from one record.</summary>
    public const int Elements = 100_000;

    public const int K = 2000;
    public const int Keys = 100_000_000;
    public const int Window = 10_000_000;
}
