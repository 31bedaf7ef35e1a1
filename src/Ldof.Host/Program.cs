using System.Runtime.InteropServices;
using Ldof.Host;
using Ldof.Host.Terminals;
using Ldof.Host.Workers;
using Ldof.Kafka.Clients;

HeapLimit.Raise();
using var stop = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, AskToStop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, AskToStop);
var status = await Cli.RunAsync(args, ConsoleEnvironment.OfThisProcess(), stop.Token);
Librdkafka.SkipCleanUpAtExit(status);
return status;

// The first signal asks for an orderly end. A second Ctrl+C ends the process at once.
void AskToStop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested || signal.Signal == PosixSignal.SIGTERM;
    _ = stop.CancelAsync();
}
