using System.Collections;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Ldof.Host.Terminals;

/// <summary>
/// What a command has of the process around it. Results go to the output, and all else to the error stream.
/// </summary>
internal sealed record ConsoleEnvironment(
    Stream Output, TextWriter Error, IReadOnlyDictionary<string, string> Environment)
{
    public static Encoding Utf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    public bool WantsColour => !Environment.ContainsKey("NO_COLOR") && Environment.GetValueOrDefault("TERM") != "dumb";

    public static ConsoleEnvironment OfThisProcess()
    {
        var environment = System.Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
            .ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value ?? "");
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Utf8;
        }

        var error = new StreamWriter(Console.OpenStandardError(), Utf8) { AutoFlush = true };
        return new ConsoleEnvironment(OpenOutput(), TextWriter.Synchronized(error), environment)
        {
            OutputIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected,
        };
    }

    /// <exception cref="ClosedPipeException"/>
    public void Print(ReadOnlySpan<byte> bytes)
    {
        const int brokenPipe = 32;
        try
        {
            Output.Write(bytes);
            Output.Flush();
        }
        catch (IOException failed) when (failed.HResult == brokenPipe)
        {
            throw new ClosedPipeException();
        }
    }

    public void Print(string text) => Print(Utf8.GetBytes(text));

    /// <summary>The console's own stream hides a closed pipe, and the work would go on for nobody.</summary>
    private static Stream OpenOutput() =>
        !OperatingSystem.IsWindows() && Console.IsOutputRedirected
        && new FileStream(
            new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? pipe
            : Console.OpenStandardOutput();
}

/// <summary>Whoever read the output has had enough, as <c>head</c> does.</summary>
internal sealed class ClosedPipeException : Exception;
