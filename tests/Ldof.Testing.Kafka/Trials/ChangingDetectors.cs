namespace Ldof.Testing.Kafka.Trials;

/// <summary>
/// A config file in which one detector stays as it is, while others around it are added, changed and removed.
/// A worker reads it as it starts, so old and new versions of it share the group, as in a rolling change.
/// </summary>
internal sealed class ChangingDetectors : IDisposable
{
    /// <summary>The detector whose alerts must not change.</summary>
    public const string Kept = "kept";

    /// <summary>Each has feature b, which a mode may name.</summary>
    private static readonly string[] Versions =
    [
        $"{Kept}: {{}}, after: {{features: [b, c]}}",
        $"before: {{features: [b]}}, {Kept}: {{}}, after: {{features: [b, c]}}",
        $"before: {{features: [a, b], max-keys: 2}}, {Kept}: {{}}, after: {{features: [b, c], top: 1}}",
        $"before: {{features: [a, b]}}, {Kept}: {{}}",
        $"{Kept}: {{}}",
    ];

    private readonly string _path = Path.GetTempFileName();
    private int _changes;

    public ChangingDetectors() => Change();

    public string[] Flags => ["--config", _path];

    public void Change()
    {
        // In one step, as a worker may be starting.
        File.WriteAllText($"{_path}.next", $"detectors: {{{Versions[_changes++ % Versions.Length]}}}");
        File.Move($"{_path}.next", _path, overwrite: true);
    }

    public void Dispose() => File.Delete(_path);
}
