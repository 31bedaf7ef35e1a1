using System.Runtime.InteropServices;

namespace Ldof.Speed;

/// <summary>The program under test, and a folder for its input.</summary>
internal sealed class Bench(string ldof, string released, string folder)
{
    public const string Release = "9d4d5dd";

    /// <summary>The same for the last release.</summary>
    public Bench Released => new(released, released, folder);

    public string LdofPath => ldof;

    public Run Ldof(int cores, params string[] arguments) => Run.Of(cores, [ldof, .. arguments]);

    public Run Ldof(int cores, Action<TextWriter> input, params string[] arguments) =>
        Run.Of(cores, [ldof, .. arguments], input);

    public string Write(string name, IEnumerable<string> lines)
    {
        var path = Path.Combine(folder, name);
        File.WriteAllLines(path, lines);
        return path;
    }

    public string Csv(string name, Data data, bool header = true) =>
        Write(name, Enumerable.Range(0, data.Count).Select(data.Line).Prepend(data.Header).Skip(header ? 0 : 1));

    public string Doubles(Data data)
    {
        var path = Path.Combine(folder, "points.bin");
        File.WriteAllBytes(path, MemoryMarshal.AsBytes<double>(data.Values));
        return path;
    }
}
