using Ldof.Core;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Ldof.Host.Terminals;

/// <summary>The log, on the error stream: lines for a person on a terminal, and JSON anywhere else.</summary>
internal sealed class Logging(ConsoleEnvironment terminal) : ILogEventSink
{
    private RenderedCompactJsonFormatter? _json;

    /// <summary>Also becomes the process's own, which is where Akka logs.</summary>
    public static ILogger Create(ConsoleEnvironment terminal, LogEventLevel level) =>
        Log.Logger = new LoggerConfiguration()
        .MinimumLevel.Is(level)
        .WriteTo.Sink(new Logging(terminal))
        .CreateLogger();

    public void Emit(LogEvent logEvent)
    {
        using var line = new StringWriter();
        if (terminal.ErrorIsTerminal)
        {
            WriteForPeople(logEvent, line);
        }
        else
        {
            using var json = new StringWriter();
            (_json ??= new RenderedCompactJsonFormatter()).Format(logEvent, json);
            line.WriteLine(SafeText.ForTerminal(json.ToString().TrimEnd()));
        }

        terminal.Error.Write(line.ToString());
    }

    private void WriteForPeople(LogEvent logEvent, StringWriter line)
    {
        var (level, colour) = logEvent.Level switch
        {
            >= LogEventLevel.Error => ("error", "31"),
            LogEventLevel.Warning => ("warn ", "33"),
            LogEventLevel.Information => ("info ", "32"),
            _ => ("debug", "2"),
        };
        var cause = logEvent.Exception is { } exception ? $": {exception.Message}" : "";
        var text = SafeText.ForTerminal(logEvent.RenderMessage(line.FormatProvider) + cause);
        line.WriteLine(
            $"{logEvent.Timestamp:HH:mm:ss} {(terminal.WantsColour ? $"\e[{colour}m{level}\e[0m" : level)} {text}");
    }
}
