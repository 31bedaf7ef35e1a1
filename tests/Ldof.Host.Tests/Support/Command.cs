using System.Text;
using System.Text.Json.Nodes;
using Ldof.Host.Terminals;
using Ldof.Testing.Kafka.Processes;

namespace Ldof.Host.Tests.Support;

/// <summary>The <c>ldof</c> command, run inside the test's process.</summary>
internal sealed class Command : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly MemoryStream _output = new();
    private readonly StringWriter _error = new();
    private readonly TextWriter _lockedError;
    private readonly Task<int> _exit;

    public Command(
        IEnumerable<string> arguments, Dictionary<string, string>? environment = null, bool onTerminal = false)
    {
        _lockedError = TextWriter.Synchronized(_error);
        var terminal = new ConsoleEnvironment(_output, _lockedError, environment ?? [])
        {
            OutputIsTerminal = onTerminal,
            ErrorIsTerminal = onTerminal,
        };
        _exit = Task.Run(() => Cli.RunAsync([.. arguments], terminal, _stop.Token));
    }

    public int Status => _exit.IsCompleted ? _exit.Result : throw new InvalidOperationException("It is still running.");

    public string Output => Encoding.UTF8.GetString(_output.ToArray());

    public List<JsonNode> Json =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    public string Error
    {
        get
        {
            lock (_lockedError)
            {
                return _error.ToString();
            }
        }
    }

    public static Task<Command> RunAsync(params IEnumerable<string> arguments) => new Command(arguments).EndedAsync();

    public async Task<Command> EndedAsync()
    {
        await Wait.UntilAsync(() => _exit.IsCompleted, () => $"the command to end:\n{Error}");
        return this;
    }

    public Task LoggedAsync(string text) => Wait.UntilAsync(() => Error.Contains(text), () => $"'{text}' in:\n{Error}");

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await EndedAsync();
    }
}
