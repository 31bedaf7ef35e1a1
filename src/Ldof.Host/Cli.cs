using Ldof.Core;
using Ldof.Host.Commands;
using Ldof.Host.Demo;
using Ldof.Host.Notifying;
using Ldof.Host.Parsing;
using Ldof.Host.Terminals;
using Ldof.Host.Triaging;
using Ldof.Host.Tuning;

namespace Ldof.Host;

/// <summary>The <c>ldof</c> command: its subcommands, and how each way of ending becomes an exit status.</summary>
internal static class Cli
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongUsage = 2;

    /// <summary>What a shell reports for a process that Ctrl+C has ended.</summary>
    public const int Interrupted = 130;

    public static IReadOnlyList<CommandSpec> Commands { get; } =
    [
        DemoCommand.Spec,
        RunCommand.Spec,
        ReplayCommand.Spec,
        ScoreCommand.Spec,
        TuneCommand.Spec,
        TriageCommand.Spec,
        VerdictCommand.Spec,
        NotifyCommand.Spec,
        BrokerCommand.Spec,
        FeedCommand.Spec,
        TailCommand.Spec,
    ];

    public static async Task<int> RunAsync(string[] args, ConsoleEnvironment terminal, CancellationToken stop)
    {
        try
        {
            if (CommandLine.Parse(args, Commands, terminal) is { } call)
            {
                await call.Command.Run(call, stop);
            }

            return Done;
        }
        catch (ClosedPipeException)
        {
            return Done;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return Interrupted;
        }
        catch (Exception failure)
        {
            terminal.Error.WriteLine($"ldof: {SafeText.ForTerminal(Explain(failure))}");
            if (terminal.Environment.GetValueOrDefault("LDOF_LOG_LEVEL") == "debug")
            {
                terminal.Error.WriteLine(failure);
            }

            return failure is UsageException ? WrongUsage : Failed;
        }
    }

    private static string Explain(Exception failure) => failure switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        LdofException or IOException or UnauthorizedAccessException => failure.Message,
        OutOfMemoryException => "Out of memory. Allow it more, or lower --window or --max-keys. 'ldof score' holds "
            + "the whole file, and 'ldof replay' does not.",
        _ => $"A fault in ldof itself ({failure.GetType().Name}: {failure.Message}). "
            + "Please report it, with what LDOF_LOG_LEVEL=debug adds.",
    };
}
