using Ldof.Host.Parsing;
using Ldof.Host.Terminals;
using Serilog;
using Serilog.Events;

namespace Ldof.Host.Settings;

internal static class CommonSettings
{
    public static readonly Setting<string> Config =
        Setting.Text("config", "FILE", "A YAML or JSON file of options");

    public static readonly Setting<Level> LogLevel =
        Setting.Choice<Level>("log-level", "How much to log [default: info]");

    internal enum Level
    {
        Debug = LogEventLevel.Debug,
        Info = LogEventLevel.Information,
        Warning = LogEventLevel.Warning,
        Error = LogEventLevel.Error,
    }

    public static ILogger NewLog(this Invocation call, Level otherwise = Level.Info) =>
        Logging.Create(call.Terminal, (LogEventLevel)call.Settings.Get(LogLevel, otherwise));
}
