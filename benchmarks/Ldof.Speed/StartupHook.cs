using System.Diagnostics.CodeAnalysis;

/// <summary>
/// The runtime calls this in a worker of any release that names it in <c>DOTNET_STARTUP_HOOKS</c>. For each line on
/// standard input, it prints the bytes that the heap holds after a whole collection.
/// </summary>
[SuppressMessage("Design", "CA1050", Justification = "The runtime looks for it outside any namespace.")]
internal static class StartupHook
{
    public static void Initialize() => new Thread(() =>
    {
        while (Console.ReadLine() is not null)
        {
            Console.WriteLine(GC.GetTotalMemory(forceFullCollection: true));
        }
    })
    { IsBackground = true }.Start();
}
