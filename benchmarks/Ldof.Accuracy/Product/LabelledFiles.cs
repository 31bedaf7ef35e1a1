using System.Text.Json;
using Ldof.Core;

namespace Ldof.Accuracy.Product;

/// <summary>Reads the JSON file that lists a benchmark's files, each with its labels.</summary>
internal static class LabelledFiles
{
    /// <summary>In the order of their names.</summary>
    /// <param name="shape">What a file's labels look like, for a message.</param>
    public static IEnumerable<(string Name, T Labels)> Read<T>(string path, string shape, Func<T, bool> isValid)
    {
        var problem = $"{path} must map each file to {shape}.";
        try
        {
            var files = JsonSerializer.Deserialize<Dictionary<string, T>>(
                File.ReadAllText(path), JsonSerializerOptions.Web);
            return files is { Count: > 0 } && files.Values.All(labels => labels is not null && isValid(labels))
                ? files.OrderBy(file => file.Key, StringComparer.Ordinal).Select(file => (file.Key, file.Value))
                : throw new LdofException(problem);
        }
        catch (JsonException error)
        {
            throw new LdofException($"{problem} {error.Message}", error);
        }
    }
}
