using System.IO.Compression;
using System.Text;
using Ldof.Core;
using Ldof.Formats.Sources;
using Ldof.Formats.Values;

namespace Ldof.Formats.Files;

/// <summary>Turns a file's bytes into UTF-8 text: unpacks gzip and converts other encodings.</summary>
internal static class TextInput
{
    private const int EncodingSample = 64 * 1024;

    public static Stream OpenPath(string path)
    {
        try
        {
            // Sharing lets us read a log that is still being written, or a file that Excel has open.
            return path == "-"
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var problem = Directory.Exists(path) ? "It is a folder. Name a file in it."
                : error is FileNotFoundException or DirectoryNotFoundException ? "There is no such file."
                : error is UnauthorizedAccessException ? "Permission is denied."
                : SafeText.ForTerminal(error.Message);
            throw new LdofException($"Cannot open '{SafeText.ForTerminal(path)}'. {problem}", error);
        }
    }

    /// <param name="mayBeProtobuf">Whether bytes that look like OTLP's are to be left as they are.</param>
    public static PeekableStream Decode(
        Stream source, Encoding? declared, List<string> notes, bool mayBeProtobuf = false)
    {
        var isLive = !source.CanSeek;
        var bytes = new PeekableStream(source, isLive);
        if (bytes.Peek(2, 2).AsSpan() is [0x1F, 0x8B])
        {
            // Without this switch, a gzip file that is cut short just ends early.
            AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
            bytes = new PeekableStream(new GZipStream(bytes, CompressionMode.Decompress), isLive);
        }

        var sample = bytes.Peek(4, EncodingSample);
        RefuseOtherFormats(sample);
        var isBinary = mayBeProtobuf && FormatFile.IsProtobuf(sample);
        var encoding = isBinary ? Encoding.UTF8 : Encodings.Detect(sample, declared, notes);
        return encoding.CodePage == Encoding.UTF8.CodePage
            ? bytes
            : new PeekableStream(Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8), isLive);
    }

    /// <summary>The length of the byte-order marks that the text starts with. Careless tools write two.</summary>
    public static int MarkLength(ReadOnlySpan<byte> text) => text.StartsWith(Utf8Text.ByteOrderMark)
        ? text[3..].StartsWith(Utf8Text.ByteOrderMark) ? 6 : 3
        : 0;

    private static void RefuseOtherFormats(ReadOnlySpan<byte> start)
    {
        var problem = start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => "an Excel workbook or a zip archive. Save it as CSV, or unpack it",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook. Save it as CSV",
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15, ..] => "a Parquet file. Export it as CSV",
            [(byte)'O', (byte)'b', (byte)'j', 1, ..] => "an Avro container file. Export it as JSON Lines",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "packed with zstd. Pipe it in through zstdcat",
            [0xFD, (byte)'7', (byte)'z', (byte)'X', ..] => "packed with xz. Pipe it in through xzcat",
            _ when start.StartsWith("BZh"u8) && start.IndexOf("1AY&SY"u8) == 4
                => "packed with bzip2. Pipe it in through bzcat",
            _ => null,
        };
        if (problem is not null)
        {
            throw new LdofException($"It is {problem}.");
        }
    }
}
