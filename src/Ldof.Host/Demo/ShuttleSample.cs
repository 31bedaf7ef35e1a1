using Ldof.Core;
using Ldof.Formats.Files;

namespace Ldof.Host.Demo;

/// <summary>NASA's Shuttle readings, which ship inside the command. The detector never sees their classes.</summary>
internal sealed class ShuttleSample
{
    public const string Credit = "Statlog (Shuttle): NASA, by way of the UCI Machine Learning Repository, CC BY 4.0";

    private const string Name = "shuttle.csv";

    private static readonly string[] RareClasses = ["2", "3", "6", "7"];

    private readonly string[] _classes;

    public ShuttleSample()
    {
        using var reader = new StreamReader(OpenStream());
        var lines =
            reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Events = new DetectorOptions { Features = lines[0].Split(',')[..^1] };
        _classes = [.. lines.Skip(1).Select(line => line[(line.LastIndexOf(',') + 1)..])];
    }

    public DetectorOptions Events { get; }

    public int Rows => _classes.Length;

    public int RareRows => _classes.Count(RareClasses.Contains);

    public EventFile Open() => EventFile.Open(OpenStream(), Name, [Events], new FileDialect());

    /// <summary>The sample goes to one partition, so an offset tells the row.</summary>
    public string ClassOf(Alert alert) => _classes[alert.Source.Position % Rows];

    public bool IsRare(Alert alert) => RareClasses.Contains(ClassOf(alert));

    private static Stream OpenStream() => typeof(ShuttleSample).Assembly.GetManifestResourceStream(Name)!;
}
